"""Factorial discriminant analysis (chapters 4 and 11): the PCA of the groups' centres under W⁻¹."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.classifier import training_set
from ...core.groups import Grouping
from ...core.multivariate_tests import global_tests, sequential_tests
from ...core.points import Points, axis_names, on_axes, per_unit, points
from ...core.result import Result, result_class, result_function
from ...core.summary import Summary
from ...tables.columns import Data, Labels, PerRow
from ...tables.errors import DataError, check_choice, listing
from ...tables.prepare import Table
from . import inference
from .discriminants import NULL_CORRELATION, SCALINGS, Discriminants, discriminate
from .refit import refit
from .result import GroupResult, NearestCentre, shared_fields
from .source import Source, numeric_table, varying
from .sup_columns import place_sup_columns


@result_class
class AFDResult(GroupResult):
    columns: Points  # at their correlations with the discriminant variables
    functions: pd.DataFrame  # coefficients of the centred columns, in their own units
    standard_functions: pd.DataFrame  # coefficients of the columns scaled to variance 1
    between_cor: pd.DataFrame  # correlations of the columns and the axes over the centres
    priors: pd.Series
    _fit: Discriminants
    _scaling: str
    _priors_given: bool

    _title = "Discriminant analysis"
    _signed = ("centres", "functions", "standard_functions", "between_cor")
    _probabilistic = True

    def predict_proba(self, new: Data) -> pd.DataFrame:
        """The probability of each group for each new row, if groups are normal with one covariance.

        It uses every discriminant axis, kept or not, and does not depend on `scaling`.

        >>> iris = fc.datasets.load("iris")
        >>> fc.afd(iris, "Species").predict_proba(iris.iloc[[70]]).round(3)
            setosa  versicolor  virginica
        70     0.0       0.253      0.747
        """
        return self._probabilities(new)

    @property
    def total(self) -> pd.DataFrame:
        """T, the covariance matrix of the columns (divisor n)."""
        first = self._source.fit
        return self._covariance((first.axes * np.sqrt(first.eigenvalues)).T)

    @property
    def between(self) -> pd.DataFrame:
        """B, the covariance matrix of the centres."""
        return self._covariance(np.sqrt(self._partition.shares)[:, None] * self._means)

    @property
    def within(self) -> pd.DataFrame:
        """W = T − B, the mean of the groups' covariance matrices."""
        return self.total - self.between

    @property
    def mahalanobis(self) -> pd.DataFrame:
        """Distances (not squared) between the centres, under the unbiased Ŵ = nW / (n − m)."""
        from scipy.spatial.distance import cdist

        centres, labels = self._rule().centres, self._partition.labels
        return pd.DataFrame(cdist(centres, centres), labels, labels)

    @property
    def fisher(self) -> pd.Series | None:
        """Fisher's function Ŵ⁻¹(x̄₂ − x̄₁), or None with more than two groups."""
        if len(self._partition) > 2:
            return None
        rule, triplet = self._rule(), self._fit.triplet
        values = rule.factors @ (rule.centres[1] - rule.centres[0]) / triplet.table.scale
        return pd.Series(values, triplet.columns, name="fisher")

    @property
    def anova(self) -> pd.DataFrame:
        """The one-way analysis of variance of each column."""
        triplet, partition = self._fit.triplet, self._partition
        units = triplet.table.scale**2
        between, total = partition.shares @ self._means**2 * units, self._fit.column_dist2 * units
        return inference.anova(between, total, triplet.columns, self._table.n, len(partition))

    @property
    def tests(self) -> pd.DataFrame:
        """Four tests that all the centres are equal."""
        return self._test(global_tests)

    @property
    def axis_tests(self) -> pd.DataFrame:
        """For each axis, the tests that it and those after it separate nothing."""
        return self._test(sequential_tests)

    @property
    def hotelling(self) -> pd.DataFrame | None:
        """Hotelling's test of two equal centres, or None with more than two groups."""
        if len(self._partition) > 2:
            return None
        return inference.hotelling(self._fit.ratios[0], self._table.n, self._fit.rank)

    def box_m(self) -> pd.DataFrame:
        """Box's test that the groups share one covariance matrix, with its χ² approximation.

        >>> fc.afd(fc.datasets.load("iris"), "Species").box_m()["chi2"].round(2).item()
        140.94
        """
        return inference.box_m(self._whitened(), self._partition)

    def _test(self, tests: Callable[..., pd.DataFrame]) -> pd.DataFrame:
        ratios, sizes = self._fit.ratios, (self._table.n, self._fit.rank, len(self._partition) - 1)
        return tests(ratios / (1 + ratios), *sizes, unexplained=1 / (1 + ratios))

    def _whitened(self) -> np.ndarray:
        """The rows in a basis where T is the identity."""
        first = self._source.fit
        return first.components(first.rank) / np.sqrt(first.eigenvalues)

    def _covariance(self, root: np.ndarray) -> pd.DataFrame:
        triplet = self._fit.triplet
        root = root * triplet.table.scale
        return pd.DataFrame(root.T @ root, triplet.columns, triplet.columns)

    def _rule(self) -> NearestCentre:
        functions = self._fit.unbiased(self._table.n, len(self._partition))
        head_starts = np.log(self.priors.to_numpy())
        return NearestCentre(self._source, self._partition, self._means, functions, head_starts)

    def _refit(self, times: np.ndarray) -> NearestCentre:
        source = self._training_source(times)
        partition, n = Grouping.of(source.table), source.table.n
        means = partition.means(source.fit.triplet.table)
        fit = discriminate(source.fit, partition, means, n, self._scaling, None)[0]
        priors = partition.priors(self.priors.loc[partition.labels] if self._priors_given else None)
        functions = fit.unbiased(n, len(partition))
        return NearestCentre(source, partition, means, functions, np.log(priors))

    def _training_source(self, times: np.ndarray) -> Source:
        if (first := self._source.analysis) is None:
            return Source.of_table(self._training_table(times, self._table.numeric))
        return Source.of_result(refit(first, times), training_set(self._table, times)[1], "afd")

    def _training_table(self, times: np.ndarray, columns: list[Any]) -> Table:
        frame, groups, options = training_set(self._table, times)
        return numeric_table(frame[varying(frame, columns)], groups, incomplete=True, **options)

    def _parts(self) -> list[str]:
        two = ["hotelling", "fisher"] if len(self._partition) == 2 else []
        return [*super()._parts(), "anova", "tests", "axis_tests", *two]

    def _facts(self) -> str:
        return f"{super()._facts()}; scaling: {self._scaling}"

    def _summary(self) -> Summary:
        summary = super()._summary()
        tests = {"Tests of equal centres, for normal groups": self.tests}
        return replace(summary, tables=summary.tables | tests)


@result_function
def afd(
    data: Data,
    groups: PerRow,
    *,
    scaling: str = "unbiased",
    priors: Any = None,
    n_components: int | None = 5,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_rows: Labels = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> AFDResult:
    """Factorial discriminant analysis: the combinations of columns that best separate groups.

    Parameters
    ----------
    data : DataFrame or array of numbers, or the result of pca, ca, mca, famd or mfa
        Columns may be collinear. Of a result, every axis is used, kept or not, and the options
        from `weights` onwards are those that it was given.
    groups : column name, or one value for each row
    scaling : "unbiased", "within" or "total"
        Which variance of each discriminant variable is 1: within groups with divisor n − m (MASS,
        SAS), within groups with divisor n (Baccini and Besse), or the total (ade4).
    priors : "equal", or one positive number for each group
        By default the shares of the groups. They change predictions, and never the axes.
    n_components : int or None
        How many axes to keep, at most m − 1 for m groups. Predictions and tests use them all.
    weights, counts, sup_rows, sup_columns, categorical, missing
        As in `pca`. A supplementary row needs no group.

    Returns
    -------
    AFDResult
        `eigenvalues` are those of W⁻¹B, beside `power`, λ / (1 + λ), and the pseudo-F `f`.
        Coordinates are (x − mean) @ `functions`, where x holds numbers, indicators or, after a
        CA, a profile. `rows`, `groups` and `columns` are sets of points; `centres` and `means`
        place the groups on the axes and in the original units. Then come `standard_functions`,
        `between_cor`, `total`, `between`, `within` and `mahalanobis`; the tests `anova`, `tests`,
        `axis_tests` and `box_m()`; for two groups, `fisher` and `hotelling`; and for decisions
        `transform`, `predict`, `predict_proba` and `confusion`.

    Examples
    --------
    >>> result = fc.afd(fc.datasets.load("iris"), "Species")
    >>> result.eigenvalues[["eigenvalue", "power", "f"]].round(3)
        eigenvalue  power         f
    F1      32.192  0.970  2366.107
    F2       0.285  0.222    20.976
    >>> result.centres["F1"].round(2).to_dict()
    {'setosa': -7.61, 'versicolor': 1.83, 'virginica': 5.78}
    """
    options = {"weights": weights, "counts": counts, "sup_rows": sup_rows}
    options |= {"sup_columns": sup_columns, "categorical": categorical}
    if not isinstance(data, Result):
        table = numeric_table(data, groups, missing=missing, incomplete=True, **options)
        source = Source.of_table(table)
    else:
        given = [name for name, value in options.items() if value is not None]
        if given := given + ["missing"] * (missing != "raise"):
            raise DataError(f"Give {listing(given)} to the first analysis, not to afd.")
        source = Source.of_result(data, groups, "afd")
    return AFDResult(**afd_fields(source, scaling, priors, n_components))


def afd_fields(
    source: Source, scaling: str, priors: Any, n_components: int | None
) -> dict[str, Any]:
    check_choice("scaling", scaling, SCALINGS)
    table, first, partition = source.table, source.fit, Grouping.of(source.table)
    n, m = table.n, len(partition)
    coded, labels = first.triplet.table, first.triplet.columns
    chances = partition.priors(priors)
    means = partition.means(coded)
    fit, cor = discriminate(first, partition, means, n, scaling, n_components)

    ratios, q = fit.ratios, fit.kept
    power, functions = ratios / (1 + ratios), fit.factors(q)
    percent = 100 * ratios / ratios.sum()
    eigenvalues = {"eigenvalue": ratios, "percent": percent, "cumulative": np.cumsum(percent)}
    eigenvalues |= {"power": power, "f": ratios * (n - m) / (m - 1)}
    total, between = first.column_dist2, partition.shares @ means**2
    eta = np.sqrt(between / np.where(total > 0, total, np.inf))
    eta[eta < NULL_CORRELATION] = 0
    fields = shared_fields(source, partition, means, fit)
    return fields | {
        "eigenvalues": pd.DataFrame(eigenvalues, axis_names(len(ratios))),
        "sup_columns": place_sup_columns(source, fields["rows"], standardise=True),
        "columns": _columns(labels, cor, q),
        "functions": on_axes(functions / coded.scale[:, None], labels),
        "standard_functions": on_axes(functions * np.sqrt(total)[:, None], labels),
        "between_cor": on_axes(per_unit(cor[:, :q] * np.sqrt(power[:q]), eta), labels),
        "priors": pd.Series(chances, partition.labels, name="prior"),
        "_scaling": scaling,
        "_priors_given": priors is not None,
    }


def _columns(labels: pd.Index, cor: np.ndarray, q: int) -> Points:
    """The standardised columns, from their correlations with all the functions of the fit.

    Contributions follow the rule for a full metric: they are the squares of M^½v, where M is the
    inverse of the correlation matrix and v the correlations with the axis.
    """
    left, _, right = np.linalg.svd(cor, full_matrices=False)
    contrib = 100 * np.square(left @ right[:, :q])
    dist2 = np.square(cor).sum(axis=1)
    return points(labels, cor[:, :q], dist2, np.ones(len(cor)), contrib=contrib, cor=cor[:, :q])
