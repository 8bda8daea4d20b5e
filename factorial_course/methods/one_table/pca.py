"""Principal component analysis (chapter 3): the triplet of a centred table of numbers."""

from typing import Any

import pandas as pd

from ...core import supplementary
from ...core.factor_result import eigenvalue_table
from ...core.metric import check_metric
from ...core.points import Points, active_columns, active_rows, on_axes, with_cor
from ...core.result import result_class, result_function
from ...core.triplet import Triplet, decompose
from ...tables.coding import code_columns
from ...tables.columns import Data, Labels, PerRow
from ...tables.errors import check_flag
from ...tables.lookalikes import warn_if_distances
from ...tables.prepare import prepare
from .filling import POLICIES, FilledResult, fill_gaps


@result_class
class PCAResult(FilledResult):
    columns: Points
    vectors: pd.DataFrame  # the principal vectors V, of length 1 for the metric
    _scaled: bool

    _title = "Principal component analysis"
    _signed = ("vectors",)

    def _facts(self) -> str:
        return f"{super()._facts()}; {'scaled' if self._scaled else 'not scaled'}"


@result_function
def pca(
    data: Data,
    *,
    scale: bool = True,
    n_components: int | None = 5,
    weights: PerRow = None,
    counts: PerRow = None,
    column_weights: Any = None,
    metric: Any = None,
    sup_rows: Labels = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> PCAResult:
    """Principal component analysis: the axes along which the rows spread most.

    Parameters
    ----------
    data : DataFrame or array, n × p
        Every column that is not supplementary must be numeric.
    scale : bool
        Whether to divide each column by its standard deviation (divisor n).
    n_components : int or None
        How many axes to keep, at most the rank; None for all.
    weights, counts : column name, or one value for each row
        The relative importance of each row; how many times it was observed.
    column_weights : one value for each active column
        A diagonal metric. It applies after scaling.
    metric : p × p symmetric positive definite matrix
        A full metric. It applies after scaling.
    sup_rows, sup_columns : labels
        Rows and columns to place on the axes without letting them build the axes.
    categorical : names
        Supplementary columns of numbers to treat as categories.
    missing : "raise", "auto", "drop", "impute" or "category"
        "auto" fills the active columns from those of their axes that stand out from chance, and
        "impute" as `impute` does by default, whatever the metric. Both list the values in
        `filled`, and place a supplementary column on the rows where it has a value. "category"
        applies to categorical columns only.

    Returns
    -------
    PCAResult
        With `eigenvalues`, `rows`, `columns`, `vectors`, `sup_rows`, `sup_columns` and
        `sup_categories`, and the methods `transform`, `reconstruct` and `flip`.

    Examples
    --------
    >>> result = fc.pca(fc.datasets.load("grades"), scale=False)
    >>> result.eigenvalues["eigenvalue"].round(2).tolist()
    [28.23, 12.03, 0.03, 0.01]
    >>> result.columns.cor[["F1", "F2"]].round(2)
            F1    F2
    MATH  0.81 -0.58
    PHYS  0.90 -0.43
    FRAN  0.75  0.66
    ANGL  0.91  0.40
    """
    check_flag("scale", scale)
    table = prepare(
        data,
        kinds="numeric",
        weights=weights,
        counts=counts,
        sup_rows=sup_rows,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
        policies=POLICIES,
        incomplete=True,
    )
    table = fill_gaps(table, scale)
    warn_if_distances(table)
    coding, coded = code_columns(table.active, table.weights, table.numeric, scale=scale)
    column_metric = check_metric(coding.labels, column_weights, metric)
    triplet = Triplet(coded, column_metric, table.weights, table.active.index, coding.labels)
    fit = decompose(triplet, n_components)
    rows = active_rows(fit)
    return PCAResult(
        eigenvalues=eigenvalue_table(fit.eigenvalues, fit.inertia),
        rows=rows,
        columns=with_cor(active_columns(fit)),
        vectors=on_axes(fit.axes[:, : fit.kept], coding.labels),
        sup_rows=supplementary.sup_rows(fit, coding.apply(table.sup), table.sup.index),
        sup_columns=supplementary.sup_columns(table, rows, scale),
        sup_categories=supplementary.barycentres(fit, table, table.sup_categorical),
        filled=table.filled,
        _table=table,
        _fit=fit,
        _coding=coding,
        _scaled=scale,
    )
