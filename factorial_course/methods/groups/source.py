"""The analysis under an analysis of groups: a first result, or the scaled PCA of a table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...core.factor_result import TripletResult
from ...core.metric import Metric
from ...core.result import result_or_refuse
from ...core.triplet import Decomposition, Triplet, decompose
from ...tables.coded import CodedTable
from ...tables.coding import Coding, code_columns
from ...tables.columns import Data, PerRow, is_numeric, numeric_values
from ...tables.errors import DataError, listing
from ...tables.gaps import refuse_gaps
from ...tables.lookalikes import warn_if_distances
from ...tables.prepare import Table, prepare
from ..one_table.ca import CAResult, against

NULL_SHARE = 1e-20  # a part of the inertia smaller than this is rounding


@dataclass(frozen=True, eq=False)
class Source:
    table: Table  # with the groups
    fit: Decomposition
    code: Callable[[Data], tuple[pd.Index, CodedTable]]  # checks and codes new rows
    analysis: TripletResult | None

    @classmethod
    def of_table(cls, table: Table) -> "Source":
        coding, coded = code_columns(table.active, table.weights, table.numeric)
        metric = Metric(np.ones(len(table.numeric)))
        triplet = Triplet(coded, metric, table.weights, table.active.index, coding.labels)
        return cls(table, decompose(triplet), partial(_code, table, coding), None)

    @classmethod
    def of_result(cls, result: Any, groups: PerRow, function: str) -> "Source":
        analysis = result_or_refuse(result, TripletResult, function, "pca, ca, mca, famd or mfa")
        table, fit = analysis._table, analysis._fit
        fit.require_all_axes(function)
        if groups is not None:
            values = table.per_active_row(groups, "groups")
            if values.hasnans:
                refuse_gaps(values.isna().to_frame(), "Drop these rows before the first analysis.")
            table = replace(table, groups=values)
        return cls(table, fit, analysis._code, analysis)

    @property
    def data(self) -> pd.DataFrame:
        return self.table.active if self.analysis is None else self.analysis.data

    @property
    def name(self) -> str:
        """What was analysed first, as the end of a line of facts."""
        return "" if self.analysis is None else f"; after: {self.analysis._title.lower()}"

    def coded_sup_rows(self) -> CodedTable:
        if isinstance(self.analysis, CAResult):  # a sparse table is not kept in `table`
            return against(self.analysis._coding.centre, self.analysis._counts.sup_rows)
        if len(self.table.sup):
            return self.code(self.table.sup)[1]
        return CodedTable.of(np.empty((0, len(self.fit.triplet.columns))))


def _code(table: Table, coding: Coding, new: Data) -> tuple[pd.Index, CodedTable]:
    frame = table.new_rows(new, coding)
    return frame.index, coding.apply(frame)


def numeric_table(data: Data, groups: PerRow, **options: Any) -> Table:
    """Check a table of numbers whose rows fall into groups."""
    table = prepare(data, groups=groups, **options)
    if table.categorical:
        raise DataError(
            f"These columns are categorical: {listing(table.categorical)}. Convert them, drop "
            "them or name them in sup_columns=. To discriminate with them, give fc.afd the "
            "result of fc.famd or fc.mca."
        )
    warn_if_distances(table)
    return table


def varying(frame: pd.DataFrame, names: list[Any]) -> list[Any]:
    """The columns that a part of the rows has not made constant."""
    values = frame[names]
    if all(map(is_numeric, set(values.dtypes))):
        cells = numeric_values(values, names)
        return values.columns[np.fmax.reduce(cells) > np.fmin.reduce(cells)].tolist()
    return values.columns[values.nunique() > 1].tolist()
