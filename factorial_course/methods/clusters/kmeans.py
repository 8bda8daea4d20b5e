"""k-means and its variants (chapter 8), from several starts."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...core.result import result_class, result_function
from ...tables.coding import new_rows
from ...tables.columns import Data, Labels, PerRow
from ...tables.distance_matrix import refuse_too_many
from ...tables.errors import DataError, check_choice, check_number, plural, warn
from .cloud import Cloud, cloud_of
from .moving_centres import Step, diday, draw_centres, forgy, macqueen, nearest, until_stable
from .partition import Partition, as_labels, cluster_index, numbering, partition_fields

METHODS = {"forgy": "Forgy", "macqueen": "MacQueen", "diday": "Diday's kernels"}


@result_class
class KMeansResult(Partition):
    history: pd.DataFrame  # the criterion at each step of the best run, and how many rows moved
    centre_history: pd.DataFrame  # by step and cluster
    restarts: pd.DataFrame  # how each run ended
    strong_forms: pd.Series  # the groups of rows that no run separated, the heaviest first
    kernels: pd.Series | None  # the rows that stand for each cluster, in Diday's variant
    converged: bool
    _steps: list[Step]
    _variant: str

    @property
    def label_history(self) -> pd.DataFrame:
        """The cluster of each row, with one column for each step."""
        labels = np.column_stack([step.codes for step in self._steps]) + 1
        return pd.DataFrame(labels.astype(int), self._cloud.labels, self.history.index)

    def _notes(self) -> tuple[str, ...]:
        """What was dropped, and how far the restarts agree."""
        ends, notes = self.restarts["criterion"], list(super()._notes())
        if len(ends) > 1:
            best = np.isclose(ends, ends.min(), rtol=1e-9, atol=0).sum()
            notes.append(f"{best} of {len(ends)} starts reached the best criterion found.")
        return (*notes, *([] if self.converged else [_unfinished(len(self.history) - 1)]))

    def predict(self, new: Data) -> pd.Series:
        """The cluster with the nearest centre, or kernel, for each new row.

        >>> result = fc.kmeans(pd.DataFrame({"x": [0, 1, 9, 10]}), 2)
        >>> result.predict({"x": 7}).tolist()
        [2]
        """
        from scipy.spatial.distance import cdist

        cloud, last = self._cloud, self._steps[-1]
        assert cloud.coding is not None and cloud.values is not None
        frame = new_rows(new, cloud.coding.numeric)
        values = cloud.coding.apply(frame).dense()
        if last.kernels is None:
            codes = nearest(values, last.centres)
        else:
            gaps = [cdist(values, cloud.values[rows]).mean(axis=1) for rows in last.kernels]
            codes = np.argmin(gaps, axis=0)
        return pd.Series(codes + 1, frame.index, self.labels.dtype, name="cluster")

    def _method(self) -> str:
        return f"Moving centres, {METHODS[self._variant]}"


@result_function
def kmeans(
    data: Data,
    k: int,
    *,
    method: str = "forgy",
    start: Any = "kmeans++",
    n_starts: int = 10,
    kernel_size: int = 3,
    max_iter: int = 500,
    seed: int = 0,
    scale: bool = False,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> KMeansResult:
    """Split the rows into k clusters around moving centres, and keep the best of several runs.

    Parameters
    ----------
    data : DataFrame or array
    k : int
    method : "forgy", "macqueen" or "diday"
        Forgy's (also Lloyd's) moves the centres after each pass over the rows, and MacQueen's
        after each row, which is slow on a large table. Both lower the inertia within clusters.
        Diday's represents a cluster by its `kernel_size` most central rows, lowers the mean
        distance to these, and takes at most 10,000 rows.
    start : "kmeans++", "random", or k rows of centres
        "random" draws rows by their weights, and "kmeans++" favours those far from the earlier
        ones. Given centres are in the units of the table, and make a single run.
    n_starts, max_iter, seed : int
        The same seed and the same order of rows give the same result.
    scale, weights, counts, sup_columns, categorical, missing
        As in `fc.hclust`: columns are not scaled by default.

    Returns
    -------
    KMeansResult
        With `labels` (from 1, in the order of the row labels), `centres`, `clusters`, `within`
        and `r2`; `history`, `centre_history` and `label_history` for the best run; `restarts` and
        `strong_forms` for all of them; `kernels`, `converged` and `predict(new)`. A cluster that
        empties is given the row that is farthest from its centre.

    Examples
    --------
    >>> result = fc.kmeans(fc.datasets.load("iris"), 3, sup_columns="Species")
    >>> result.clusters["size"].tolist(), round(result.r2, 3)
    ([50, 62, 38], 0.884)
    """
    check_choice("method", method, METHODS)
    sizes = {"n_starts": n_starts, "kernel_size": kernel_size, "max_iter": max_iter}
    for option, value in sizes.items():
        check_number(option, value, 1, whole=True)
    check_number("seed", seed, 0, whole=True)
    cloud = cloud_of(
        data,
        scale=scale,
        weights=weights,
        counts=counts,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
    )
    check_number("k", k, 1, len(cloud.anchors), whole=True)
    if method == "diday":
        refuse_too_many(len(cloud.weights), "Diday's variant", 'Use method="forgy".')
    move: Any = {"forgy": forgy, "macqueen": macqueen}.get(method, partial(diday, size=kernel_size))

    best, converged, ends = list[Step](), False, []
    forms = np.zeros(len(cloud.weights), dtype=int)
    for centres in _starts(cloud, k, method, start, n_starts, seed):
        steps, stable = until_stable(move(cloud, centres), max_iter)
        last = steps[-1]
        ends.append({"criterion": last.criterion, "steps": len(steps) - 1, "converged": stable})
        forms = pd.factorize(forms * k + last.codes)[0]
        if not best or last.criterion < (1 - 1e-12) * best[-1].criterion:
            best, converged = steps, stable
    if not converged:
        warn(_unfinished(max_iter))
    return _result(cloud, best, method, converged, pd.DataFrame(ends), forms)


def _unfinished(steps: int) -> str:
    return f"Rows were still moving after {plural(steps, 'step')}. Raise max_iter."


def _starts(
    cloud: Cloud, k: int, method: str, start: Any, n_starts: int, seed: int
) -> list[np.ndarray]:
    generator, named = np.random.default_rng(seed), not pd.api.types.is_list_like(start)
    if named:
        check_choice("start", start, ["kmeans++", "random"])
    # Far rows are favoured as much as the criterion counts them.
    power = (1 if method == "diday" else 2) if named and start == "kmeans++" else 0
    drawn = [draw_centres(cloud, k, power, generator) for _ in range(n_starts if named else 1)]
    if len(drawn[0]) < k:
        raise DataError(
            f"The table has only {len(drawn[0])} different rows, too few for {k} clusters. Lower k."
        )
    if named:
        return drawn
    assert cloud.coding is not None
    shape = np.array(start, dtype=object).shape
    if len(shape) != 2 or shape[0] != k:
        raise DataError(
            f"start needs one row for each of the {k} centres, but has shape {shape}. "
            "To start from some rows of the table, give data.loc[labels]."
        )
    return [cloud.coding.apply(new_rows(start, cloud.coding.numeric)).dense()]


def _result(
    cloud: Cloud,
    steps: list[Step],
    method: str,
    converged: bool,
    ends: pd.DataFrame,
    forms: np.ndarray,
) -> KMeansResult:
    new = numbering(steps[-1].codes, cloud.positions).astype(steps[-1].codes.dtype)
    old, index = np.argsort(new), pd.RangeIndex(len(steps), name="step")
    steps = [
        Step(centres[old], new[codes], criterion, kernels and [kernels[code] for code in old])
        for centres, codes, criterion, kernels in steps
    ]
    sizes = np.ones(len(forms), dtype=int) if cloud.table.counts is None else cloud.table.counts
    moved = [0, *(int(sizes @ (a.codes != b.codes)) for a, b in pairwise(steps))]
    places = pd.MultiIndex.from_product([index, cluster_index(len(old))])
    kernels = None
    if steps[-1].kernels:
        rows = [np.unique(kernel) for kernel in steps[-1].kernels]
        owners = cluster_index(len(old)).repeat([len(kernel) for kernel in rows])
        kernels = pd.Series(cloud.labels[np.concatenate(rows)].to_flat_index(), owners, name="row")
    by_weight = np.argsort(-np.bincount(forms, cloud.weights).round(12), kind="stable")
    return KMeansResult(
        **partition_fields(cloud, steps[-1].codes.astype(int)),
        history=pd.DataFrame({"criterion": [s.criterion for s in steps], "moved": moved}, index),
        centre_history=cloud.in_units(np.vstack([step.centres for step in steps]), places),
        restarts=ends.set_axis(pd.RangeIndex(1, len(ends) + 1, name="start")),
        strong_forms=as_labels(np.argsort(by_weight)[forms], cloud.labels, "strong form"),
        kernels=kernels,
        converged=converged,
        _steps=steps,
        _variant=method,
    )
