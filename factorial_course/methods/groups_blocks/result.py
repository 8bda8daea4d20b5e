"""What AFD-TM and STATIS-LDA share: blocks beside groups, and the nearest-centre rule."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...core.classifier import Classifier, nearness, training_set
from ...core.groups import Grouping
from ...core.points import Points
from ...core.result import result_class
from ...tables.coded import CodedTable
from ...tables.columns import Data
from ...tables.errors import DataError, listing, plural, warn
from ..blocks.placing import Placer
from ..consensus.gcca import warn_if_forced
from ..consensus.result import ConsensusResult
from ..consensus.space import Space


@result_class
class BlockClassifier(ConsensusResult, Classifier):
    centres: Points  # of the groups
    _rule: np.ndarray  # the coefficients of the axes that predictions use, kept or not
    _rule_centres: np.ndarray
    _method: Callable[..., Classifier]
    _options: dict[str, Any]

    def _scores(self, new: Data) -> tuple[pd.Index, np.ndarray]:
        assert self._blocks is not None
        frame = self._blocks.new_rows(new)
        coord = self._blocks.coding.apply(frame).times(self._rule)
        return frame.index, nearness(coord, self._rule_centres)

    def _refit(self, times: np.ndarray) -> Classifier:
        assert self._blocks is not None
        frame, groups, options = training_set(self._table, times)
        blocks = {name: block.columns for name, block in self._blocks.active.items()}
        options |= {"categorical": self._table.categorical, "n_components": 1}
        return self._method(frame, blocks, groups, **options, **self._options)

    def _facts(self) -> str:
        return f"{super()._facts()}, {plural(len(self._partition), 'group')}"


def block_centres(space: Space, partition: Grouping, means: np.ndarray) -> list[np.ndarray]:
    """The centres of the groups in each block's orthonormal basis, from their coded `means`."""
    means = means - partition.shares @ means  # rounding in the centring must not add an axis
    centres = [means[:, span.block.positions] @ span.factors for span in space.spans]
    if not len(space.eigen(np.sqrt(partition.shares)[:, None] * np.hstack(centres))[0]):
        raise DataError(
            "The groups have the same centre in every block, so no axis separates them. "
            "Check the groups, or give other columns."
        )
    n, m = space.blocks.table.n, len(partition)
    if m == n:  # every variable separates groups of one row, and only the links are left to judge
        warn_if_forced(space)
    elif len(forced := space.names[space.ranks > n - m]):
        warn(
            f"With {plural(n, 'row')} in {plural(m, 'group')}, a block of rank over {n - m} can "
            f"separate any groups perfectly, and so can {listing(forced)}. Use fewer columns, "
            "such as its first principal components, and trust only fc.cross_validate."
        )
    return centres


def rule_fields(
    space: Space, partition: Grouping, means: np.ndarray, factors: np.ndarray, kept: int
) -> dict[str, Any]:
    """The centres and the rule, which uses the first m − 1 axes for m groups."""
    cloud, rule = Placer.of(space.Z, factors, kept), factors[:, : len(partition) - 1]
    return {
        "centres": cloud.points(CodedTable.of(means), partition.labels, partition.shares),
        "_partition": partition,
        "_rule": rule,
        "_rule_centres": means @ rule,
    }
