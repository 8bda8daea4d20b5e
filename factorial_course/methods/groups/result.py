"""What discriminant and between-class analyses share: axes built on the centres of groups."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.classifier import Classifier, nearness
from ...core.groups import Grouping
from ...core.points import Points, active_rows, off_centre, on_axes, points
from ...core.result import result_class
from ...core.triplet import Decomposition
from ...tables.coded import CodedTable
from ...tables.columns import Data
from ...tables.errors import plural
from .refit import as_given
from .source import Source


@dataclass(frozen=True, eq=False)
class NearestCentre:
    """The rule that sends a row to the nearest centre, each with its head start."""

    source: Source
    _partition: Grouping
    means: np.ndarray  # the centres in the coded table
    factors: np.ndarray  # they turn a coded row into the coordinates in which "near" is meant
    head_starts: np.ndarray

    @property
    def centres(self) -> np.ndarray:
        return self.means @ self.factors

    def _scores(self, new: Data) -> tuple[pd.Index, np.ndarray]:
        labels, coded = self.source.code(new)
        return labels, nearness(coded.times(self.factors), self.centres) + self.head_starts


@result_class
class GroupResult(Classifier):
    groups: Points  # the centres, with their aids to interpretation
    centres: pd.DataFrame  # their coordinates
    means: pd.DataFrame  # the centres in the original units
    categories: Points | None  # active ones, each at the mean of its rows
    _source: Source
    _fit: Decomposition  # its `factors` turn a coded row into coordinates
    _means: np.ndarray  # the centres in the coded table

    _signed: ClassVar[tuple[str, ...]] = ("centres",)

    @property
    def data(self) -> pd.DataFrame:
        """The active rows of the analysed table, with all their columns."""
        return self._source.data

    def transform(self, new: Data) -> pd.DataFrame:
        """Coordinates of new rows on the kept axes. Columns are matched by name.

        >>> iris = fc.datasets.load("iris")
        >>> fc.afd(iris, "Species").transform(iris[:1]).round(2)
             F1   F2
        0 -8.06  0.3
        """
        labels, coded = self._source.code(new)
        return on_axes(coded.times(self._fit.factors(self._fit.kept)), labels)

    def _given(self) -> pd.DataFrame:
        first = self._source.analysis
        return self._table.given if first is None else as_given(first)

    def _rule(self) -> NearestCentre:
        raise NotImplementedError

    def _scores(self, new: Data) -> tuple[pd.Index, np.ndarray]:
        return self._rule()._scores(new)

    def _facts(self) -> str:
        return f"{plural(len(self._partition), 'group')}, {super()._facts()}{self._source.name}"


def shared_fields(
    source: Source, partition: Grouping, means: np.ndarray, fit: Decomposition
) -> dict[str, Any]:
    """The fields of a GroupResult, for a decomposition of the source's rows along new axes."""
    table, coded = source.table, source.fit.triplet.table
    coord, dist2 = fit.project(CodedTable.of(means))
    inertias = partition.shares[:, None] * coord**2
    contrib = 100 * inertias / inertias.sum(axis=0)
    dist2 = off_centre(dist2, fit.inertia)
    return {
        "rows": active_rows(fit),
        "groups": points(partition.labels, coord, dist2, partition.shares, contrib=contrib),
        "centres": on_axes(coord, partition.labels),
        "means": pd.DataFrame(
            means * coded.scale + coded.centre, partition.labels, fit.triplet.columns
        ),
        "categories": supplementary.barycentres(fit, table, table.categorical),
        "sup_rows": supplementary.sup_rows(fit, source.coded_sup_rows(), table.sup.index),
        "sup_categories": supplementary.barycentres(fit, table, table.sup_categorical),
        "_table": table,
        "_source": source,
        "_partition": partition,
        "_means": means,
        "_fit": fit,
    }
