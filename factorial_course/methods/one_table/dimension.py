"""How many axes to keep (chapter 3): four rules side by side."""

import numpy as np
import pandas as pd

from ...core.factor_result import TripletResult
from ...core.projection import fourth_moments
from ...core.result import Result, result_class, result_function, result_or_refuse
from ...core.summary import Summary
from ...core.triplet import TIE_TOLERANCE, Decomposition
from ...tables.errors import DataError, check_number
from .ca import CAResult

MAX_RISK = 0.05


@result_function
def choose_dimension(
    result: TripletResult, *, percent: float = 80, max_risk: float = MAX_RISK
) -> "Dimension":
    """The number of axes that each of four rules suggests. Each suggests at least one.

    Parameters
    ----------
    result : result of `pca`, or of another analysis of one triplet
    percent : float from 0 to 100
        The part of the inertia that the axes must reach, under the rule `share`.
    max_risk : float
        The largest risk at which a subspace counts as stable. The default, 0.05, is a convention:
        the risk of one direction that swings by about 13°.

    Returns
    -------
    Dimension
        `suggested` has the rules `share`, `kaiser` (eigenvalues above the mean), `elbow` (the
        axes before the eigenvalue farthest below the chord of the scree) and `stability`.
        A CA adds `test`, the first q that its `tests` do not reject at 5 %.
        `table` adds Besse's `risk` to the eigenvalues. The risk holds the scales of the columns
        fixed, so for a scaled PCA it is not that of a jackknife that scales again in each fold.

    Examples
    --------
    >>> choice = fc.choose_dimension(fc.pca(fc.datasets.load("temperatures")))
    >>> choice.suggested.to_dict()
    {'share': 1, 'kaiser': 2, 'elbow': 2, 'stability': 2}
    """
    result_or_refuse(result, TripletResult, "choose_dimension", "pca, ca, mca, famd or mfa")
    if isinstance(percent, float) and 0 < percent <= 1:
        raise DataError(f"percent runs from 0 to 100: write {100 * percent:g}, not {percent}.")
    check_number("percent", percent, 0, 100)
    check_number("max_risk", max_risk, 0)
    fit = result._fit
    values, risk = result.eigenvalues["eigenvalue"].to_numpy(), subspace_risk(fit, result._table.n)
    mean = mean_eigenvalue(result)
    reached = np.cumsum(values) >= percent / 100 * result.inertia * (1 - TIE_TOLERANCE)
    suggested = {
        "share": np.argmax(reached) + 1 if reached.any() else len(values),
        "kaiser": np.sum(values > mean * (1 + TIE_TOLERANCE)),
        "elbow": elbow(values),
        "stability": last_stable(risk, max_risk),
    }
    if isinstance(result, CAResult):
        suggested["test"] = np.append(result.tests["p_value"] > 0.05, True).argmax()
    return Dimension(
        suggested=pd.Series(suggested, name="axes").clip(lower=1),
        table=result.eigenvalues.assign(risk=risk),
        _reasons=(
            f"reach {percent:g} % of the inertia",
            f"eigenvalues above their mean, {mean:.3g}",
            "axes before the bend of the scree",
            f"the last of the first stable subspaces (risk ≤ {max_risk:g})"
            if (risk[:-1] <= max_risk).any()
            else f"no subspace short of the whole has a risk ≤ {max_risk:g}",
            *["the first q that K_q does not reject at 5 %"] * ("test" in suggested),
        ),
    )


def subspace_risk(fit: Decomposition, n: int) -> np.ndarray:
    """Besse's approximation of the jackknife risk of the first q axes, for each q.

    R(q) = 1/(n − 1) Σ_{k ≤ q} Σ_{l > q} Σᵢ wᵢ cᵢₖ² cᵢₗ² / (λₖ − λₗ)²
    """
    fit.require_all_axes("The choice of dimension")
    # Σᵢ wᵢ cᵢₖ² cᵢₗ², with λ₁ as the unit so that fourth powers cannot overflow
    values = fit.eigenvalues / fit.eigenvalues[0]
    fourth = fourth_moments(fit.triplet, fit.factors(fit.rank) / np.sqrt(fit.eigenvalues[0]))
    gaps = values[:, None] - values
    tied = np.abs(gaps) <= TIE_TOLERANCE * values[:, None]
    terms = np.where(tied, np.inf, fourth / np.where(tied, 1, gaps) ** 2)
    # Sum over k ≤ q, then over l > q
    return np.triu(np.cumsum(np.triu(terms, 1), axis=0), 1).sum(axis=1) / (n - 1)


@result_class
class Dimension(Result):
    """The result of `choose_dimension`."""

    suggested: pd.Series  # the number of axes by each rule
    table: pd.DataFrame  # the eigenvalues, with the risk of the subspace that ends at each axis
    _reasons: tuple[str, ...]

    def _summary(self) -> Summary:
        rules = pd.DataFrame({"axes": self.suggested, "rule": self._reasons})
        tables = {"Suggestions": rules, "Eigenvalues and risk": self.table}
        return self._summarise("Choice of dimension", "", tables)


def elbow(values: np.ndarray) -> int:
    """The axes before the eigenvalue that lies farthest below the chord of the scree."""
    chord = np.linspace(values[0], values[-1], len(values))
    return int(np.argmax(chord - values - TIE_TOLERANCE * values[0] * np.arange(len(values))))


def last_stable(risk: np.ndarray, max_risk: float) -> int:
    """Where the first run of stable subspaces ends. The whole space, of risk 0, is no candidate."""
    stable = np.append(risk[:-1] <= max_risk, False)
    first = int(np.argmax(stable))
    return first + int(np.argmin(stable[first:]))


def mean_eigenvalue(result: TripletResult) -> float:
    """Kaiser's threshold: the inertia over the number of axes that enough rows would give."""
    if isinstance(result, CAResult):
        return result.inertia / (min(len(result.rows), len(result.columns)) - 1)
    return result.inertia / result._coding.dimension
