"""Place the rows and columns of a table of blocks on axes that are combinations of its columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.observed import Classes
from ...core.points import Points, off_centre, on_axes, points, with_cor
from ...core.stripes import map_rows
from ...tables.blocks import BlockTable
from ...tables.coded import CodedTable


def placed(
    blocks: BlockTable, small: np.ndarray, factors: np.ndarray, kept: int | None = None
) -> dict[str, Any]:
    """The rows, the numeric columns and all that is supplementary, as the fields of a result.

    `small` is the condensed table, and `factors` the coefficients of the axes. With `kept`, they
    are those of every axis, which defines cos², and the first `kept` are shown.
    """
    table, coding, count = blocks.table, blocks.coding, len(blocks.coding.numeric)
    cloud = Placer.of(small, factors, kept)
    rows = with_contrib(cloud.points(blocks.coded, table.active.index, table.weights))
    numeric, standard = small[:, :count], small @ factors[:, :kept] / cloud.spreads
    variances, labels = np.square(numeric).sum(axis=0), coding.labels[:count]
    columns = points(labels, numeric.T @ standard, variances, np.ones(count))
    sup_rows = None
    if len(sup := table.sup):
        sup_rows = cloud.points(coding.apply(sup), sup.index, np.zeros(len(sup)))
    return {
        "rows": rows,
        "columns": in_blocks(with_cor(columns), blocks) if count else None,
        "sup_rows": sup_rows,
        "sup_columns": sup_columns_in_blocks(blocks, rows),
        "sup_categories": cloud.barycentres(blocks, table.sup_categorical),
        "_table": table,
    }


def partial_rows(
    coded: CodedTable, labels: pd.Index, parts: dict[Any, tuple[np.ndarray, np.ndarray]]
) -> dict[Any, pd.DataFrame]:
    """The rows as each block sees them, from the positions and coefficients of its columns."""
    seen = map_rows(lambda Z: [Z[:, positions] @ own for positions, own in parts.values()], coded)
    return {name: on_axes(coord, labels) for name, coord in zip(parts, seen, strict=True)}


def with_contrib(rows: Points) -> Points:
    inertias = np.square(rows.coord.to_numpy()) * rows.weight.to_numpy()[:, None]
    return rows._with(contrib=on_axes(inertias * (100 / inertias.sum(axis=0)), rows.coord.index))


@dataclass(frozen=True, eq=False)
class Placer:
    """Places coded rows on the global axes."""

    factors: np.ndarray
    spreads: np.ndarray  # the standard deviation of each kept axis
    complete: bool  # whether `factors` has every axis, so that cos² is defined

    @classmethod
    def of(cls, small: np.ndarray, factors: np.ndarray, kept: int | None) -> "Placer":
        return cls(factors, np.linalg.norm(small @ factors[:, :kept], axis=0), kept is not None)

    def points(self, coded: CodedTable, labels: pd.Index, weights: np.ndarray) -> Points:
        kept = len(self.spreads)
        coord, dist2 = np.empty((len(labels), kept)), np.empty(len(labels))
        for rows, chunk in coded.chunks():
            whole = chunk @ self.factors
            coord[rows], dist2[rows] = whole[:, :kept], np.einsum("ij,ij->i", whole, whole)
        if not self.complete:
            return bare_points(coord, labels, weights)
        return points(labels, coord, off_centre(dist2, self.spreads[0] ** 2), weights)

    def barycentres(self, blocks: BlockTable, names: list[Any]) -> Points | None:
        if not names:
            return None
        classes = Classes.of(blocks.table, names)
        found = classes.found
        centres = self.points(
            CodedTable.of(classes.means(blocks.coded)), found.labels, found.shares
        )
        v_test = classes.v_tests(blocks.coded.times(self.factors[:, : len(self.spreads)]))
        return centres._with(v_test=on_axes(v_test, found.labels))


def bare_points(coord: np.ndarray, labels: pd.Index, weights: np.ndarray) -> Points:
    """Points without cos², for a model that has no axes but those fitted."""
    return Points(coord=on_axes(coord, labels), weight=pd.Series(weights, labels, name="weight"))


def sup_columns_in_blocks(blocks: BlockTable, rows: Points) -> Points | None:
    """A column in no block is scaled, unless no active block is."""
    flags = {column: block.scaled for block in blocks.sup.values() for column in block.columns}
    default = any(block.scaled for block in blocks.active.values())
    scale = np.array([flags.get(column, default) for column in blocks.table.sup_numeric])
    columns = supplementary.sup_columns(blocks.table, rows, scale)
    return None if columns is None else in_blocks(columns, blocks)


def in_blocks(columns: Points, blocks: BlockTable) -> Points:
    """Add the name of each column's block."""
    every, labels = (blocks.active | blocks.sup).values(), columns.coord.index
    owner = {column: block.name for block in every for column in block.columns}
    names = [owner.get(column) for column in labels.tolist()]
    return columns._with(block=pd.Series(names, labels, dtype=object, name="block"))
