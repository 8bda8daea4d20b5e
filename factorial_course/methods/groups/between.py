"""Between-class analysis (chapter 11): a first analysis done again on the centres of groups."""

from dataclasses import replace

import numpy as np

from ...core.classifier import Classifier, training_set
from ...core.factor_result import TripletResult, eigenvalue_table
from ...core.groups import Grouping
from ...core.points import Points, active_columns, with_cor
from ...core.result import result_class, result_function
from ...core.triplet import decompose
from ...tables.coded import CodedTable
from ...tables.columns import PerRow, is_name
from ...tables.errors import DataError, quoted, warn
from .refit import refit
from .result import GroupResult, NearestCentre, shared_fields
from .source import NULL_SHARE, Source
from .sup_columns import place_sup_columns


@result_class
class BetweenResult(GroupResult):
    columns: Points  # their correlations are over the centres
    percent: float  # of the first analysis's inertia that lies between the groups

    _title = "Between-class analysis"

    def _rule(self) -> NearestCentre:
        factors, even = self._fit.factors(self._fit.rank), np.zeros(len(self._partition))
        return NearestCentre(self._source, self._partition, self._means, factors, even)

    def _refit(self, times: np.ndarray) -> Classifier:
        first = refit(self._source.analysis, times)
        return between(first, training_set(self._table, times)[1], n_components=1)

    def _facts(self) -> str:
        return f"{super()._facts()}; {self.percent:.1f} % of its inertia is between the groups"


@result_function
def between(
    result: TripletResult, groups: PerRow, *, n_components: int | None = 5
) -> BetweenResult:
    """Between-class analysis: the axes along which the centres of the groups spread most.

    It keeps the metric of the first analysis, so it needs no inverse and allows more columns than
    rows. After an MCA it is barycentric discrimination.

    Parameters
    ----------
    result : result of pca, ca, mca, famd or mfa
        All of it is used, not only its kept axes.
    groups : column name, or one value for each row
    n_components : int or None
        How many axes to keep, at most m − 1 for m groups.

    Returns
    -------
    BetweenResult
        With `eigenvalues`, `percent` (of the inertia that is between groups), `groups`, `centres`,
        `means`, `columns`, and the `rows` projected on the axes of the centres. `transform`
        projects new rows, and `predict` assigns each to its nearest centre, over all the axes.

    Examples
    --------
    >>> result = fc.between(fc.pca(fc.datasets.load("iris"), sup_columns="Species"), "Species")
    >>> round(result.percent, 1), result.eigenvalues["eigenvalue"].round(3).tolist()
    (72.2, [2.74, 0.149])
    """
    source = Source.of_result(result, groups, "between")
    table, first, partition = source.table, source.fit, Grouping.of(source.table)
    if is_name(groups) and groups in table.numeric + table.categorical:
        warn(
            f"The groups {quoted(groups)} are an active column of the first analysis, so they "
            "partly separate themselves. Name that column in sup_columns=."
        )
    means = partition.means(first.triplet.table)
    # Rounding would give a correlation to a column whose centres are all equal.
    means[:, partition.shares @ means**2 < NULL_SHARE * first.column_dist2] = 0
    inertia = float(partition.shares @ first.triplet.metric.squared_norms(means))
    if inertia < NULL_SHARE * first.inertia:
        raise DataError("The groups all have the same centre, so nothing lies between them.")
    triplet = replace(
        first.triplet, table=CodedTable.of(means), weights=partition.shares, rows=partition.labels
    )
    fit = decompose(triplet, n_components, max_rank=min(len(partition) - 1, first.rank))
    # The rows are projected on the same axes, but spread more than their centres do.
    variances = first.eigenvalues @ np.square(first.axes.T @ fit.factors(fit.rank))
    of_rows = replace(first, eigenvalues=variances, axes=fit.axes, kept=fit.kept)
    fields = shared_fields(source, partition, means, of_rows)
    return BetweenResult(
        **fields,
        sup_columns=place_sup_columns(source, fields["groups"], part=partition.centres),
        eigenvalues=eigenvalue_table(fit.eigenvalues, fit.inertia),
        columns=with_cor(active_columns(fit)),
        percent=100 * inertia / first.inertia,
    )
