"""Supplementary numeric columns in an analysis of groups."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.observed import observed_moments, observed_scores
from ...core.points import Points, per_unit
from ...tables.columns import numeric_values
from ...tables.prepare import Table
from ..one_table.ca import CAResult
from .source import NULL_SHARE, Source


def place_sup_columns(
    source: Source,
    points: Points,
    part: Callable[[np.ndarray], np.ndarray] = np.asarray,
    standardise: bool = False,
) -> Points | None:
    """Supplementary columns, treated as the active ones are so that a copy lands on its model.

    `part` takes from them what is analysed, with one line for each of the `points`.
    """
    if not (names := source.table.sup_numeric):
        return None
    values, weights = _sup_values(source), points.weight.to_numpy()
    variances = observed_moments(values, source.table.weights)[1] ** 2
    values = part(values)
    values = values * (observed_moments(values, weights)[1] ** 2 > NULL_SHARE * variances)
    if standardise:
        values = observed_scores(values, weights)
    table = replace(source.table, active=pd.DataFrame(values, columns=names), weights=weights)
    return supplementary.sup_columns(table, points, scale=False)


def _sup_values(source: Source) -> np.ndarray:
    """The supplementary columns, centred and with the spread that the analysis gave them."""
    analysis: Any = source.analysis
    table, names = source.table, source.table.sup_numeric
    if hasattr(analysis, "_source"):  # a within-class analysis
        values = analysis._partition.residuals(_sup_values(analysis._source))
    else:
        values = comparable_values(analysis, table, names)
    values = observed_scores(values, table.weights)
    if analysis is None:
        return values
    return values * np.sqrt(analysis.sup_columns.dist2.loc[names].to_numpy())


def comparable_values(result: Any, table: Table, names: list[Any]) -> np.ndarray:
    """These columns of the table of `result`; if it rests on a CA, in proportion to the profiles.

    A raw count follows the size of its row, so its correlation with an axis would mislead.
    """
    while isinstance(source := getattr(result, "_source", None), Source):
        result = source.analysis
    values = numeric_values(table.active, names)
    return per_unit(values, table.weights) if isinstance(result, CAResult) else values
