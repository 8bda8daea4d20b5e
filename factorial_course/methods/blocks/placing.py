"""Place the rows and columns of a table of blocks on axes that are combinations of its columns."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.points import Points, amended, on_axes, points, with_cor
from ...core.projection import Projection, RowFields, place_sup_columns
from ...core.stripes import map_rows
from ...tables.blocks import BlockTable
from ...tables.coded import CodedTable


def row_fields(blocks: BlockTable, projection: Projection) -> RowFields:
    """The rows and all that is supplementary. A column in no block is scaled if some block is."""
    flags = {column: block.scaled for block in blocks.sup.values() for column in block.columns}
    default = any(block.scaled for block in blocks.active.values())
    scale = np.array([flags.get(column, default) for column in blocks.table.sup_numeric])
    columns = place_sup_columns(blocks.table, projection.rows, scale)
    return projection.fields(blocks.coding.apply, columns and in_blocks(columns, blocks))


def on_factors(blocks: BlockTable, factors: np.ndarray, kept: int | None = None) -> Projection:
    """With `kept`, `factors` are those of every axis, which defines cos², and the first show."""
    root = None if kept is None else factors
    return Projection(blocks.table, blocks.coded, factors[:, :kept], root)


def numeric_columns(blocks: BlockTable, Z: np.ndarray, factors: np.ndarray) -> Points:
    """At their covariances with the standardised axes. Z holds the coded columns as vectors."""
    count, axes = len(blocks.coding.numeric), Z @ factors
    coord = Z[:, :count].T @ axes / np.linalg.norm(axes, axis=0)
    variances, labels = np.square(Z[:, :count]).sum(axis=0), blocks.coding.labels[:count]
    return in_blocks(with_cor(points(labels, coord, variances, np.ones(count))), blocks)


def partial_rows(
    coded: CodedTable, labels: pd.Index, parts: dict[Any, tuple[np.ndarray, np.ndarray]]
) -> dict[Any, pd.DataFrame]:
    """The rows as each block sees them, from the positions and coefficients of its columns."""
    seen = map_rows(lambda Z: [Z[:, positions] @ own for positions, own in parts.values()], coded)
    return {name: on_axes(coord, labels) for name, coord in zip(parts, seen, strict=True)}


def in_blocks(columns: Points, blocks: BlockTable) -> Points:
    """Add the name of each column's block."""
    every, labels = (blocks.active | blocks.sup).values(), columns.coord.index
    owner = {column: block.name for block in every for column in block.columns}
    names = [owner.get(column) for column in labels.tolist()]
    return amended(columns, block=pd.Series(names, labels, dtype=object, name="block"))
