"""How many axes a report keeps, and why."""

from functools import singledispatch

import numpy as np

from ..core.factor_result import FactorResult, TripletResult
from ..methods.consensus.indscal import INDSCALResult
from ..methods.groups.afd import AFDResult
from ..methods.one_table.ca import CAResult
from ..methods.one_table.dimension import choose_dimension, elbow, mean_eigenvalue
from ..methods.one_table.varimax import VarimaxResult
from ..methods.two_tables.cca import CCAResult
from ..methods.two_tables.pls import PLSResult
from ..tables.errors import plural
from .document import Block, Listing, Text
from .wording import percent

ALPHA = 0.05
Advice = tuple[int, list[Block]]


def axes(count: int) -> str:
    return plural(count, "axis", "axes")


def _keep(count: int, reason: str, *more: Block) -> Advice:
    return count, [Text(reason, f"Keep {axes(count)}"), *more]


@singledispatch
def advise(result: FactorResult, code: str) -> Advice:
    """The number of axes, and the blocks that give the reason."""
    values = result._leading()["eigenvalue"].to_numpy()
    values = values[values > 0]
    if len(values) == 1:
        return _keep(1, "The analysis has no other.")
    if len(values) == 2 and values[1] > values[0] / 10:
        return _keep(2, "The analysis has only two, and one map shows them both.")
    if len(values) == 2:
        return _keep(1, "The second eigenvalue is at most a tenth of the first.")
    return _keep(max(elbow(values), 1), _bend(values))


def _bend(values: np.ndarray) -> str:
    if count := elbow(values):
        return f"The scree of the eigenvalues bends after {axes(count)}."
    return "The scree of the eigenvalues has no bend, so this is only the least that one can keep."


@advise.register
def _of_triplet(result: TripletResult, code: str) -> Advice:
    values = result.eigenvalues["eigenvalue"].to_numpy()
    if len(values) < 3:
        return advise.dispatch(FactorResult)(result, code)
    choice = choose_dimension(result)
    bend, kaiser = choice.suggested[["elbow", "kaiser"]]
    count = int(min(bend, kaiser))
    above = np.sum(values > (1 + 1e-7) * mean_eigenvalue(result))
    reason = f"{_bend(values)} {plural(above, 'eigenvalue is', 'eigenvalues are')} above the mean"
    reason += " (Kaiser's rule)." + (" The smaller number is kept." if bend != kaiser else "")
    share = percent(result.eigenvalues["cumulative"].iloc[count - 1])
    reason += f" That makes {share} of the inertia."
    if values[0] < 1.2 * np.median(values):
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


@advise.register
def _of_ca(result: CAResult, code: str) -> Advice:
    count, blocks = _of_triplet(result, code)
    if len(result.eigenvalues) >= 3:
        tested = _leading_run(result.tests["p_value"].to_numpy())
        text = "If the table holds counts of independent observations, χ² tests at 5 % find {}."
        found = f"{axes(tested)} beyond chance" if tested else "no link between rows and columns"
        blocks.insert(1, Text(text.format(found)))
    return count, blocks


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
