"""Partitioning around medoids (chapter 8): clusters whose centres are rows of the table."""

import numpy as np
import pandas as pd

from ...core.result import result_class, result_function
from ...tables.coded import CHUNK_CELLS
from ...tables.columns import Data, Labels, PerRow
from ...tables.distance_matrix import refuse_too_many
from ...tables.errors import DataError, check_number
from .cloud import cloud_of
from .partition import Partition, numbering, partition_fields


@result_class
class PAMResult(Partition):
    medoids: pd.Series  # the label of the row that stands for each cluster
    cost: float  # the mean distance from a row to its medoid

    def _method(self) -> str:
        return "Partitioning around medoids"


@result_function
def pam(
    data: Data,
    k: int,
    *,
    precomputed: bool = False,
    scale: bool = False,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> PAMResult:
    """Choose k rows, the medoids, so that the mean distance to the nearest of them is small.

    This is Kaufman and Rousseeuw's method: add medoids one at a time, then make the best exchange
    of a medoid for another row until none helps. Nothing is random, and distances are not squared.

    Parameters
    ----------
    data : DataFrame or array
        Numeric columns, or with `precomputed=True` any dissimilarities. At most 10,000 rows.
    k : int
    scale, weights, counts, sup_columns, categorical, missing
        As in `fc.hclust`: columns are not scaled by default.

    Returns
    -------
    PAMResult
        With `labels` (from 1, in the order of the row labels), `medoids`, `cost`, `clusters`,
        `centres` (the means), `within` and `r2`.

    Examples
    --------
    >>> fc.pam(fc.datasets.load("road_distances"), 3, precomputed=True).medoids.tolist()
    ['Athens', 'Lyons', 'Hook of Holland']
    """
    cloud = cloud_of(
        data,
        precomputed=precomputed,
        scale=scale,
        weights=weights,
        counts=counts,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
    )
    anchors = cloud.anchors
    refuse_too_many(len(anchors), "PAM", "Work on a sample, or use fc.kmeans.")
    check_number("k", k, 1, len(anchors), whole=True)
    distances, masses = cloud.between(anchors, anchors), cloud.weights[anchors]
    medoids = anchors[_swap(distances, masses, _build(distances, masses, k))]
    gaps = cloud.between(np.arange(len(cloud.weights)), medoids)
    codes = gaps.argmin(axis=1)
    codes[medoids] = np.arange(k)
    new = numbering(codes, cloud.positions)
    fields = partition_fields(cloud, new[codes])
    names = pd.Series(
        cloud.labels[medoids[np.argsort(new)]].to_flat_index(),
        fields["clusters"].index,
        name="medoid",
    )
    fields["clusters"]["medoid"] = names
    return PAMResult(**fields, medoids=names, cost=float(cloud.weights @ gaps.min(axis=1)))


def _build(distances: np.ndarray, weights: np.ndarray, k: int) -> list[int]:
    """Add, k times, the row that lowers the cost most."""
    everyone, gaps, medoids = np.arange(len(weights)), np.full(len(weights), np.inf), list[int]()
    while len(medoids) < k:
        if not gaps.any():
            raise DataError(f"Only {len(medoids)} rows differ, too few for {k} clusters. Lower k.")
        costs = _costs_with(distances, weights, everyone, gaps)
        medoids.append(_first_lowest(np.where(gaps > 0, costs, np.inf)))
        gaps = np.minimum(gaps, distances[medoids[-1]])
    return medoids


def _swap(distances: np.ndarray, weights: np.ndarray, medoids: list[int]) -> list[int]:
    while True:
        gaps = np.vstack([distances[medoids], np.full(len(weights), np.inf)])
        codes, (first, second) = gaps.argmin(axis=0), np.partition(gaps, 1, axis=0)[:2]
        clusters = [np.flatnonzero(codes == code) for code in range(len(medoids))]
        # Only the rows of the medoid that leaves fall back on their second choice.
        kept = np.array([_costs_with(distances, weights, rows, first) for rows in clusters])
        lost = np.array([_costs_with(distances, weights, rows, second) for rows in clusters])
        costs = kept.sum(axis=0) - kept + lost
        leaving, entering = divmod(_first_lowest(costs.ravel()), len(weights))
        if costs[leaving, entering] >= (1 - 1e-12) * (weights @ first):
            return medoids
        medoids[leaving] = entering


def _costs_with(
    distances: np.ndarray, weights: np.ndarray, rows: np.ndarray, gaps: np.ndarray
) -> np.ndarray:
    """For each candidate medoid, what these rows would cost if they could also go to it."""
    costs = np.zeros(len(weights))
    for some in np.array_split(rows, 1 + len(rows) * len(weights) // CHUNK_CELLS):
        costs += weights[some] @ np.minimum(distances[some], gaps[some, None])
    return costs


def _first_lowest(costs: np.ndarray) -> int:
    """Among costs that differ only by rounding, the first."""
    return int(np.argmax(costs <= costs.min() + 1e-13 * abs(costs.min())))
