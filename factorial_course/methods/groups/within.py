"""Within-class analysis (chapter 11): a first analysis done again with every group centred."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.factor_result import TripletResult, eigenvalue_table
from ...core.groups import Grouping
from ...core.points import Points, active_columns, active_rows, on_axes, with_cor
from ...core.result import result_class, result_function
from ...core.stripes import sum_rows
from ...core.triplet import Decomposition, decompose
from ...tables.coded import CodedTable
from ...tables.columns import Data, PerRow, as_frame, is_name, per_label, per_row
from ...tables.errors import DataError, listing, plural, quoted
from .source import NULL_SHARE, Source
from .sup_columns import place_sup_columns


@result_class
class WithinResult(TripletResult):
    columns: Points  # their correlations are within the groups
    categories: Points | None  # active ones, each at the mean of its rows
    percent: float  # of the first analysis's inertia that lies within the groups
    _source: Source
    _partition: Grouping
    _means: np.ndarray  # the centres in the coded table

    _title = "Within-class analysis"

    @property
    def data(self) -> pd.DataFrame:
        """The active rows of the analysed table, with all their columns."""
        return self._source.data

    def transform(self, new: Data, *, groups: PerRow = None) -> pd.DataFrame:
        """Coordinates of new rows, each measured from the centre of its group.

        `groups` is needed unless the new rows have the column that gave the groups.

        >>> iris = fc.datasets.load("iris")
        >>> result = fc.within(fc.pca(iris, sup_columns="Species", n_components=2), "Species")
        >>> result.transform(iris[:1]).equals(result.transform(iris[:1], groups=["setosa"]))
        True
        """
        labels, coded = self._code(new, groups)
        return on_axes(coded.times(self._fit.factors(self._fit.kept)), labels)

    def reconstruct(self, q: int | None = None) -> pd.DataFrame:
        """The table rebuilt from the centres of the groups and the first q axes.

        >>> iris = fc.datasets.load("iris")
        >>> result = fc.within(fc.pca(iris, sup_columns="Species"), "Species")
        >>> result.reconstruct(0).iloc[0].round(3).tolist()
        [5.006, 3.428, 1.462, 0.246]
        """
        first = self._source.fit.triplet.table
        centres = np.vstack([self._means, np.zeros(first.shape[1])]) * first.scale + first.centre
        return super().reconstruct(q) + centres[self._partition.codes]

    def _code(self, new: Data, groups: PerRow = None) -> tuple[pd.Index, CodedTable]:
        labels, coded = self._source.code(new)
        if groups is None or is_name(groups):
            frame, name = _as_rows(new), self._column if groups is None else groups
            if groups is None and name not in frame.columns:
                raise DataError(
                    "A row is measured from the centre of its group, so new rows need one. "
                    f"Give them the column {quoted(name)}."
                )
            groups = per_row(frame, name, "groups").to_numpy()
        codes = _codes(self._partition, per_label(groups, labels, "groups"))
        return labels, _from_centres(coded, self._means[codes])

    @property
    def _column(self) -> Any:
        """The name under which new rows give their group."""
        name = getattr(self._table.groups, "name", None)
        return "groups" if name is None else name

    def _with_groups(self, active: pd.DataFrame) -> pd.DataFrame:
        frame = active.copy(deep=False)
        frame[self._column] = np.asarray(self._table.groups)
        return frame

    def _facts(self) -> str:
        facts = f"{plural(len(self._partition), 'group')}, {super()._facts()}{self._source.name}"
        return f"{facts}; {self.percent:.1f} % of its inertia is within the groups"


def _as_rows(new: Data) -> pd.DataFrame:
    """New rows as a table, even a single one given as a Series or a mapping."""
    one = isinstance(new, dict) and not any(map(pd.api.types.is_list_like, new.values()))
    return as_frame([dict(new)] if one or isinstance(new, pd.Series) else new)


def _codes(partition: Grouping, groups: pd.Series) -> np.ndarray:
    codes = partition.labels.get_indexer(pd.Index(groups.tolist(), tupleize_cols=False))
    if (codes < 0).any():
        raise DataError(
            f"The rows {listing(groups.index[codes < 0])} are in no analysed group, and so have no "
            f"centre to be measured from. Put them in one of {listing(partition.labels)}."
        )
    return codes


def _from_centres(coded: CodedTable, centres: np.ndarray) -> CodedTable:
    """Each row minus its own centre, still a table of the original units and their scale."""
    residuals = coded.dense()
    residuals -= centres
    residuals *= coded.scale
    return CodedTable((residuals,), np.zeros(coded.shape[1]), coded.scale)


@result_function
def within(result: TripletResult, groups: PerRow, *, n_components: int | None = 5) -> WithinResult:
    """Within-class analysis: the structure that remains once the groups' centres are removed.

    Parameters
    ----------
    result : result of pca, ca, mca, famd or mfa
        All of it is used, not only its kept axes.
    groups : column name, or one value for each row
        Supplementary rows need a group too.
    n_components : int or None
        How many axes to keep, at most the rank; None for all.

    Returns
    -------
    WithinResult
        With `eigenvalues`, `percent` (of the inertia that is within groups), `rows` and `columns`.
        Every group is centred on the origin. It can be given to `afd` or `between`, to study a
        second grouping with the first one removed; their tests then ignore the degrees of freedom
        that the first one used.

    Examples
    --------
    >>> result = fc.within(fc.pca(fc.datasets.load("iris"), sup_columns="Species"), "Species")
    >>> round(result.percent, 1), result.eigenvalues["eigenvalue"].round(3).tolist()
    (27.8, [0.805, 0.23, 0.057, 0.018])
    """
    source = Source.of_result(result, groups, "within")
    table, first, partition = source.table, source.fit, Grouping.of(source.table)
    assert table.groups is not None
    means = partition.means(first.triplet.table)
    coded = _from_centres(first.triplet.table, means[_codes(partition, table.groups)])
    if np.all(
        sum_rows(lambda Z, w: w @ Z**2, coded, table.weights) <= NULL_SHARE * first.column_dist2
    ):
        raise DataError("The rows of each group are all alike, so nothing lies within the groups.")
    rank = min(first.rank, table.n - len(partition))
    fit = decompose(replace(first.triplet, table=coded), n_components, max_rank=rank)
    rows = active_rows(fit)
    return WithinResult(
        eigenvalues=eigenvalue_table(fit.eigenvalues, fit.inertia),
        rows=rows,
        columns=with_cor(active_columns(fit)),
        categories=supplementary.barycentres(fit, table, table.categorical),
        sup_rows=_sup_rows(source, partition, means, fit, groups),
        sup_columns=place_sup_columns(source, rows, part=partition.residuals),
        sup_categories=supplementary.barycentres(fit, table, table.sup_categorical),
        percent=100 * fit.inertia / first.inertia,
        _table=table,
        _fit=fit,
        _coding=result._coding,
        _source=source,
        _partition=partition,
        _means=means,
    )


def _sup_rows(
    source: Source, partition: Grouping, means: np.ndarray, fit: Decomposition, groups: PerRow
) -> Points | None:
    table = source.table
    if not len(table.sup):
        return None
    if is_name(groups):
        values = table.sup[groups]
    else:
        values = per_label(groups, table.index, "groups")[table.index.isin(table.sup.index)]
    coded = _from_centres(source.coded_sup_rows(), means[_codes(partition, values)])
    return supplementary.sup_rows(fit, coded, table.sup.index)
