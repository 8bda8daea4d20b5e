"""The permutation test of groups (chapter 4), which assumes no normal law."""

import numpy as np
import pandas as pd

from ...core.groups import Grouping
from ...core.result import Result, result_class, result_function
from ...core.summary import Summary
from ...core.triplet import TIE_TOLERANCE
from ...tables.errors import DataError, check_number, plural
from .afd import AFDResult
from .between import BetweenResult
from .cross_validate import observations
from .stepwise import StepwiseResult
from .within import WithinResult


@result_function
def permutation_test(
    result: AFDResult | BetweenResult | WithinResult, *, permutations: int = 999, seed: int = 0
) -> "PermutationTest":
    """Compare the separation of the groups with what shuffling their labels gives.

    The statistic is Pillai's trace after `afd` (ade4 divides it by the rank), and the percent of
    inertia between groups after `between` or `within`. Rows keep their weights.

    Returns
    -------
    PermutationTest
        With `statistic`, the `simulated` values and `p_value`. The observed grouping counts as
        one of the permutations, so the p-value is at least 1 / (permutations + 1).

    Examples
    --------
    >>> test = fc.permutation_test(fc.afd(fc.datasets.load("cattle"), "breed"))
    >>> round(test.statistic, 5), test.p_value
    (0.84508, 0.001)
    """
    if isinstance(result, StepwiseResult):
        raise DataError(
            "These columns were chosen to separate these very groups, so the test would be "
            "biased. Test fc.afd of all the columns, or use fc.cross_validate."
        )
    if not isinstance(result, AFDResult | BetweenResult | WithinResult):
        kind = type(result).__name__
        raise DataError(f"permutation_test needs the result of afd, between or within, not {kind}.")
    check_number("permutations", permutations, 1, whole=True)
    check_number("seed", seed, 0, whole=True)
    if isinstance(result, AFDResult):
        name, scores = "Pillai's trace", result._source.whitened()
    else:
        first = result._source.fit
        name = "Inertia between groups (%)"
        scores = first.components(first.rank) * np.sqrt(100 / first.inertia)

    partition, random = result._source.grouping, np.random.default_rng(seed)
    rows = observations(partition)
    codes = partition.codes[rows]
    observed = _between(scores, partition, rows, codes)
    simulated = np.array(
        [_between(scores, partition, rows, random.permutation(codes)) for _ in range(permutations)]
    )
    as_large = np.count_nonzero(simulated >= observed * (1 - TIE_TOLERANCE))
    return PermutationTest(
        statistic=observed,
        p_value=(1 + int(as_large)) / (1 + permutations),
        simulated=pd.Series(simulated, name=name),
    )


@result_class
class PermutationTest(Result):
    """The result of `permutation_test`."""

    statistic: float  # that of the observed groups
    p_value: float  # the share of the groupings that do at least as well
    simulated: pd.Series  # the statistic after each shuffle, under its name

    def _summary(self) -> Summary:
        line = {"observed": self.statistic, "mean by chance": self.simulated.mean()}
        line |= {"largest by chance": self.simulated.max(), "p_value": self.p_value}
        tables = {"Against shuffled groups": pd.DataFrame(line, [self.simulated.name])}
        facts = plural(len(self.simulated), "permutation")
        return self._summarise("Permutation test", facts, tables)


def _between(scores: np.ndarray, partition: Grouping, rows: np.ndarray, codes: np.ndarray) -> float:
    """The inertia of the centres, when the observations of these rows are in these groups."""
    from scipy import sparse

    weights = partition.weights[rows] / partition.times[rows]
    members = sparse.coo_array((weights, (codes, rows)), shape=(len(partition), len(scores)))
    return float(np.square(members @ scores).sum(axis=1) @ (1 / np.bincount(codes, weights)))
