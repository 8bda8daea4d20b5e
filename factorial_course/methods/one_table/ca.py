"""Correspondence analysis (chapter 5): the triplet of the row profiles of a table of counts.

With frequencies fᵢⱼ and margins fᵢ and fⱼ, the table is Z = fᵢⱼ / (fᵢ fⱼ) − 1, the metric fⱼ and
the weights fᵢ. Distances between the rows of Z are then the χ² distances between their profiles.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.factor_result import eigenvalue_table
from ...core.leading import decompose_leading
from ...core.metric import Metric
from ...core.points import Points, active_columns, active_rows, off_centre, on_axes, points
from ...core.result import result_function
from ...core.triplet import Decomposition, Triplet, axes_to_keep, decompose
from ...tables.coding import Coding
from ...tables.columns import Data, Labels, PerRow
from ...tables.counts import Counts, prepare_counts
from .ca_result import CAResult, against, refuse_large

FEW_COLUMNS = 200  # up to here, all the axes of a sparse table cost no more than the first ones


@result_function
def ca(
    table: Data,
    *,
    n_components: int | None = 5,
    counts: PerRow = None,
    sup_rows: Labels = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> CAResult:
    """Correspondence analysis: the axes along which a table of counts departs from independence.

    Parameters
    ----------
    table : DataFrame, array or SciPy sparse array
        A table of counts, or two categorical columns to cross. Rows and columns that hold only
        zeros are dropped with a warning. A sparse table (or a DataFrame of sparse columns, which
        has labels) stays sparse; beyond 200 columns, only its kept axes are computed.
    n_components : int or None
        How many axes to keep, at most the rank; None for all.
    counts : column name, or one value for each row
        For two columns to cross: how many times each row was observed.
    sup_rows, sup_columns : labels
        Rows and columns of the table of counts to place on the axes by their profiles. A
        categorical column gives `sup_categories`, each at the mean of its rows.
    categorical : names
        Columns of numbers to treat as categories.
    missing : "raise", "drop" or "category"
        What to do with gaps. "category" applies to categorical columns only.

    Returns
    -------
    CAResult
        `rows` and `columns` have principal coordinates (`coord`), `standard` ones, and the
        squared χ² distance to the mean profile (`dist2`). `tests` has, for each q, the
        `statistic` K_q = total × Σ_{k > q} λₖ with its `df` and `p_value`; q = 0 is the χ² test
        of independence. There are also `row_profiles`, `column_profiles`, the supplementary
        elements, and the methods `distances`, `transform`, `reconstruct` and `flip`.

    Examples
    --------
    >>> result = fc.ca(fc.datasets.load("caithness"), n_components=2)
    >>> result.eigenvalues["eigenvalue"].round(4).tolist()
    [0.1992, 0.0301, 0.0009]
    >>> result.rows.coord.round(2)
              F1    F2
    eyes
    blue   -0.40  0.17
    light  -0.44  0.09
    medium  0.03 -0.25
    dark    0.70  0.13
    """
    data = prepare_counts(
        table,
        counts=counts,
        sup_rows=sup_rows,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
    )
    roles, total = data.table, data.active.sum()
    margin = data.active.sum(axis=0) / total
    coded = against(margin, data.active)
    triplet = Triplet(coded, Metric(margin), roles.weights, roles.active.index, data.columns)
    fit = decompose_profiles(triplet, n_components)
    rows = with_standard(active_rows(fit), fit)
    columns = active_columns(replace(fit, column_dist2=off_centre(fit.column_dist2, fit.inertia)))
    if fit.following:  # the axes at hand hold only a part of each column's inertia
        columns = columns._with(
            inertia=(100 * columns.dist2 * margin / fit.inertia).rename("inertia")
        )
    extra_rows = supplementary.sup_rows(fit, against(margin, data.sup_rows), roles.sup.index)
    return CAResult(
        eigenvalues=eigenvalue_table(fit.eigenvalues, fit.inertia),
        rows=rows,
        columns=with_standard(columns, fit),
        tests=dimension_tests(fit, total),
        sup_rows=with_standard(extra_rows, fit) if extra_rows else None,
        sup_columns=place_columns(data, rows, fit),
        sup_categories=supplementary.barycentres(fit, roles, roles.sup_categorical),
        _table=roles,
        _fit=fit,
        _coding=Coding(data.columns.tolist(), None, margin, margin),
        _counts=data,
    )


def decompose_profiles(triplet: Triplet, n_components: int | None) -> Decomposition:
    r, c = triplet.table.shape
    rank = min(r, c) - 1
    if triplet.table.is_sparse and c > FEW_COLUMNS:
        wanted = axes_to_keep(n_components, rank)
        refuse_large((max(r, c), wanted), "The table of coordinates", "Lower n_components.")
        if wanted < rank:
            return decompose_leading(triplet, wanted)
    return decompose(triplet, n_components, max_rank=rank)


def with_standard(cloud: Points, fit: Decomposition) -> Points:
    """Add the standard coordinates, which give each axis variance 1."""
    standard = cloud.coord.to_numpy() / np.sqrt(fit.eigenvalues[: fit.kept])
    return cloud._with(standard=on_axes(standard, cloud.coord.index))


def place_columns(data: Counts, rows: Points, fit: Decomposition) -> Points | None:
    """The transition formula: a column is at the mean of the standard coordinates of the rows."""
    if not len(data.sup_names):
        return None
    weights = data.table.weights
    coded = against(weights, data.sup_columns.T)
    coord = coded.times(weights[:, None] * rows.standard.to_numpy())
    dist2 = coded.sparse_row_norms(weights) if coded.is_sparse else coded.dense() ** 2 @ weights
    cloud = points(data.sup_names, coord, off_centre(dist2, fit.inertia), np.zeros(len(coord)))
    return with_standard(cloud, fit)


def dimension_tests(fit: Decomposition, total: float) -> pd.DataFrame:
    """If q axes suffice, K_q is about χ² on (r − q − 1)(c − q − 1) degrees of freedom."""
    from scipy import special  # slow to import, and a plain PCA does without it

    r, c = fit.triplet.table.shape
    beyond = fit.inertia - fit.eigenvalues.sum() if fit.following else 0.0
    left = np.cumsum(np.append(fit.eigenvalues, beyond)[::-1])[::-1][: min(r, c) - 1]
    q = np.arange(len(left))
    statistic, df = total * left, (r - q - 1) * (c - q - 1)
    columns = {"statistic": statistic, "df": df, "p_value": special.chdtrc(df, statistic)}
    return pd.DataFrame(columns).rename_axis("q")
