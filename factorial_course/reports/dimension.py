"""How many axes a report keeps, and why."""

from functools import singledispatch

import numpy as np
import pandas as pd

from ..core.factor_result import FactorResult, TripletResult
from ..methods.chance.permutation import ALPHA, FEW, beat_chance
from ..methods.consensus.indscal import INDSCALResult
from ..methods.groups.afd import AFDResult
from ..methods.groups.stepwise import StepwiseResult
from ..methods.one_table.dimension import (
    axes_tested,
    choose_dimension,
    elbow,
    mean_eigenvalue,
    recommend,
)
from ..methods.one_table.varimax import VarimaxResult
from ..methods.two_tables.cca import CCAResult
from ..methods.two_tables.pls import PLSResult
from ..tables.errors import plural
from .document import Block, Caution, Listing, Section, Text
from .wording import named, p_value, percent

Advice = tuple[int, list[Block]]


def axes(count: int) -> str:
    return plural(count, "axis", "axes")


def _keep(count: int, reason: str, *more: Block) -> Advice:
    return count, [Text(reason, f"Keep {axes(count)}"), *more]


def _chosen_by_chance(result: object) -> bool:
    """Whether no step of a selection stands out among its candidates, by Bonferroni's bound."""
    if not isinstance(result, StepwiseResult) or result._table.n < FEW:
        return False
    return bool(result.steps["p_value"].min() * len(result._candidates) > ALPHA)


def chance_verdict(result: object) -> list[Section]:
    """The section that opens a report if no axis beats chance."""
    if _chosen_by_chance(result):
        text = (
            "No chosen column passes its test at 5 % once the number of candidates is allowed for. "
            "So this report interprets no axis, and its maps and tables only describe these rows."
        )
        return [Section("Nothing beats chance", [Caution(text, "No axis to interpret")])]
    test = axes_tested(result) if isinstance(result, FactorResult) else None
    if test and test._few and not test.n_axes:
        text = (
            "No axis passes a permutation test, but with so few rows a real one would often fail "
            "it too. Take the axes below as a description of these rows, not as findings."
        )
        return [Section("No axis beats chance", [Caution(text, "Too few rows to tell")])]
    if not test or not test._noise or test.axes is None:
        return []
    odds = f"{p_value(test.axes['p_value'].iloc[0])}, {len(test.simulated)} draws"
    text = (
        f"Suppose that {test.null}. Chance then gives a first axis as strong as this one too often "
        f"to be ruled out ({odds}). So this report interprets no axis, and its maps and tables "
        "only describe these rows. More rows might still reveal a weak structure."
    )
    blocks: list[Block] = [Caution(text, "No axis to interpret"), *map(Text, test.notes)]
    # Blocks of noise can drown one that does separate the groups. Bonferroni's bound picks it out.
    alone = pd.Series() if test.blocks is None else test.blocks["p_value"]
    if len(alone := alone[alone * len(alone) <= ALPHA]):
        text = f"Taken alone, {named(alone)} can separate the groups better than chance."
        return [Section("No axis beats chance", [*blocks, Text(text)])]
    return [Section("Nothing beats chance", blocks)]


def how_many(result: FactorResult, code: str) -> Advice:
    """The method's own advice, as the test against chance corrects it."""
    if ((test := axes_tested(result)) and test._noise) or _chosen_by_chance(result):
        return 0, [Text("None beats chance in a test at 5 %.", "Keep no axis")]
    count, (own, *more) = advise(result, code)
    assert isinstance(own, Text)
    if test is None:
        return count, [own, *more, Text("These axes were not tested against chance.")]
    if test._own_axes:
        count, reason = recommend(result, count, "what the rule that follows gives")
        if isinstance(result, TripletResult) and not result._fit.following:
            choice = choose_dimension(result)
            count, reason = choice.recommended, choice.reason
        share = percent(result.eigenvalues["cumulative"].iloc[count - 1])
        reason += f" That makes {share} of the inertia." * isinstance(result, TripletResult)
        return _keep(count, f"{reason} {own.text}", *more)
    reason = f"In a permutation test at 5 %, {beat_chance(test.n_axes or 0)}."
    return count, [own, Text(" ".join([reason, *test.notes])), *more]


@singledispatch
def advise(result: FactorResult, code: str) -> Advice:
    """The number of axes by the method's own rule, and the blocks that give the reason."""
    values = result._leading()["eigenvalue"].to_numpy()
    values = values[values > 0]
    if len(values) == 1:
        return _keep(1, "The analysis has no other axis.")
    if len(values) == 2 and values[1] > values[0] / 10:
        return _keep(2, "The analysis has only two axes, and one map shows them both.")
    if len(values) == 2:
        return _keep(1, "The second eigenvalue is at most a tenth of the first.")
    return _keep(max(elbow(values), 1), _bend(values))


def _bend(values: np.ndarray) -> str:
    if count := elbow(values):
        return f"The scree of the eigenvalues bends after {axes(count)}."
    return "The scree of the eigenvalues has no bend."


@advise.register
def _of_triplet(result: TripletResult, code: str) -> Advice:
    values = result.eigenvalues["eigenvalue"].to_numpy()
    if len(values) < 3 or result._fit.following:
        return advise.dispatch(FactorResult)(result, code)
    choice = choose_dimension(result)
    bend, kaiser = choice.suggested[["elbow", "kaiser"]]
    count = int(min(bend, kaiser))
    above = np.sum(values > (1 + 1e-7) * mean_eigenvalue(result))
    reason = f"{_bend(values)} {plural(above, 'eigenvalue is', 'eigenvalues are')} above the mean"
    reason += " (Kaiser's rule)."
    if not axes_tested(result):
        share = percent(result.eigenvalues["cumulative"].iloc[count - 1])
        reason += " The smaller number is kept." * bool(bend != kaiser)
        reason += f" That makes {share} of the inertia."
    if not axes_tested(result) and values[0] < 1.2 * np.median(values):
        reason += " But the scree is nearly flat: no axis stands out from the others."
    rules = choice._summary().tables["Suggestions"]
    call = f"fc.choose_dimension({code})"
    blocks: list[Block] = [Listing("Axes to keep, by each rule", rules, call, is_extra=True)]
    if "benzecri" in result.eigenvalues:
        text = (
            "The percentages of an MCA understate what the first axes show, because the coding "
            "adds inertia of its own. The columns 'benzecri' and 'greenacre' correct them."
        )
        blocks.insert(0, Text(text))
    return _keep(count, reason, *blocks)


def _leading_run(p_values: np.ndarray) -> int:
    return int(np.argmin(np.append(p_values <= ALPHA, False)))


def _by_tests(p_values: np.ndarray, what: str) -> Advice:
    count, tests = _leading_run(p_values), "Wilks's tests at 5 %, which assume normal data,"
    if not count:
        return _keep(1, f"{tests} find no {what}: even the first axis may be chance.")
    return _keep(count, f"{tests} find a {what} on {axes(count)} out of {len(p_values)}.")


@advise.register
def _of_afd(result: AFDResult, code: str) -> Advice:
    if result.axis_tests["p_value"].isna().all():
        return advise.dispatch(FactorResult)(result, code)
    return _by_tests(result.axis_tests["p_value"].to_numpy(), "difference between the groups")


@advise.register
def _of_cca(result: CCAResult, code: str) -> Advice:
    if result.axis_tests is None:
        return advise.dispatch(FactorResult)(result, code)
    return _by_tests(result.axis_tests["p_value"].to_numpy(), "link between the tables")


@advise.register
def _of_pls(result: PLSResult, code: str) -> Advice:
    gains = result.explained["y"].to_numpy()
    count = int(np.flatnonzero(gains >= 5).max(initial=0)) + 1
    later = "No later component adds 5 % more" if count < len(gains) else "No more were computed"
    return _keep(
        count,
        f"That explains {percent(gains[:count].sum())} of the variance of y. {later}. This is "
        "measured on the rows that built the model: new rows will be predicted less well.",
    )


@advise.register
def _of_fixed_model(result: VarimaxResult | INDSCALResult, code: str) -> Advice:
    reason = "The axes were fitted together, for that value of n_components. Another value would "
    return _keep(result.rows.coord.shape[1], reason + "change them all.")
