"""Place rows, columns and categories on axes, whether they helped to build them or not."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from ..tables.coded import CodedTable
from ..tables.coding import refuse_constant
from ..tables.columns import numeric_values
from ..tables.prepare import Table
from .observed import Classes, observed_correlations, observed_moments
from .points import Points, contributions, off_centre, points, with_cor
from .stripes import map_rows, sum_rows
from .triplet import Decomposition, Triplet


def project(Z: CodedTable, factors: np.ndarray, root: np.ndarray | None) -> list[np.ndarray]:
    """The coordinates C = Z @ factors and then, given a root L, the squared distances ‖zL‖²."""
    if root is None:
        return [Z.times(factors)]
    if Z.is_sparse and root.ndim == 1:
        return [Z.times(factors), Z.sparse_row_norms(root**2)]
    factors, L = factors / Z.scale[:, None], (root.T / Z.scale).T

    def of_rows(z: np.ndarray) -> list[np.ndarray]:
        coord = (factors.T @ z.T).T  # z is stored by columns, and BLAS is faster this way round
        if L.ndim == 1:
            return [coord, np.square(z, out=z) @ L**2]
        whitened = L.T @ z.T
        return [coord, np.einsum("ji,ji->i", whitened, whitened)]

    return map_rows(of_rows, Z.unscaled)


class RowFields(TypedDict):
    """The fields that every FactorResult has besides its eigenvalues."""

    rows: Points
    sup_rows: Points | None
    sup_columns: Points | None
    sup_categories: Points | None
    _table: Table


@dataclass(frozen=True, eq=False)
class Projection:
    """The rows of a table on some axes. Every method but MDS places its rows through this."""

    table: Table
    Z: CodedTable  # the active rows
    factors: np.ndarray  # of the kept axes: the coordinates are C = Z @ factors
    # L, such that ‖zL‖ is the distance of z from the centre: a vector if it is diagonal, and None
    # for a model with no axes but those fitted, which has no cos².
    root: np.ndarray | None = None

    @classmethod
    def of(cls, table: Table, fit: Decomposition) -> "Projection":
        """C = ZMV, with the distances of the metric M."""
        return cls(table, fit.triplet.table, fit.factors(fit.kept), fit.triplet.metric.root)

    def _project(self, Z: CodedTable) -> list[np.ndarray]:
        return project(Z, self.factors, self.root)

    @cached_property
    def _active(self) -> list[np.ndarray]:
        return self._project(self.Z)

    @cached_property
    def _inertia(self) -> float:
        return float(np.einsum("i,i", self.table.weights, self._active[1]))

    @cached_property
    def rows(self) -> Points:
        (coord, *dist2), weights = self._active, self.table.weights
        aids = {"contrib": contributions(coord, weights)}
        aids |= {"inertia": weights * dist2[0] * (100 / self._inertia)} if dist2 else {}
        return self._points(self._active, self.table.active.index, weights, **aids)

    def place(self, Z: CodedTable, labels: pd.Index, weights: np.ndarray) -> Points:
        """Other coded rows, such as the centres of groups."""
        return self._points(self._project(Z), labels, weights)

    def sup_rows(self, code: Callable[[pd.DataFrame], CodedTable]) -> Points | None:
        sup = self.table.sup
        return self.place(code(sup), sup.index, np.zeros(len(sup))) if len(sup) else None

    def categories(self, names: list[Any]) -> Points | None:
        """The categories of these columns, each at the mean of its rows."""
        if not names:
            return None
        classes = Classes.of(self.table, names)
        found, means = classes.found, self._project(CodedTable.of(classes.means(self.Z)))
        v_test = classes.v_tests(self._active[0])
        return self._points(means, found.labels, found.shares, v_test=v_test)

    def fields(
        self, code: Callable[[pd.DataFrame], CodedTable], sup_columns: Points | None
    ) -> RowFields:
        """The active rows and all that is supplementary. `code` codes the supplementary rows."""
        return {
            "rows": self.rows,
            "sup_rows": self.sup_rows(code),
            "sup_columns": sup_columns,
            "sup_categories": self.categories(self.table.sup_categorical),
            "_table": self.table,
        }

    def _points(
        self, found: list[np.ndarray], labels: pd.Index, weights: np.ndarray, **more: np.ndarray
    ) -> Points:
        dist2 = None if self.root is None else off_centre(found[1], self._inertia)
        return points(labels, found[0], dist2, weights, **more)


def active_columns(fit: Decomposition) -> Points:
    """Every coded column, at VΛ^½. Pass the numeric ones to `with_cor`."""
    metric = fit.triplet.metric
    halves = metric.half_times(fit.axes)
    return points(
        fit.triplet.columns,
        fit.axes[:, : fit.kept] * np.sqrt(fit.eigenvalues[: fit.kept]),
        fit.column_dist2,
        metric.diagonal,
        contrib=contributions(halves[:, : fit.kept]),
        inertia=100 * halves**2 @ fit.eigenvalues / fit.inertia,
    )


def place_sup_columns(table: Table, rows: Points, scale: bool | np.ndarray = True) -> Points | None:
    """A column's coordinate is its covariance with the standardised component."""
    if not table.sup_numeric:
        return None
    values, weights = numeric_values(table.active, table.sup_numeric), table.weights
    std = observed_moments(values, weights)[1]
    refuse_constant(table.sup_numeric, np.where(scale, std, 1))
    std = np.where(scale, 1, std)
    coord = observed_correlations(values, rows.coord.to_numpy(), weights) * std[:, None]
    return with_cor(points(pd.Index(table.sup_numeric), coord, std**2, np.zeros(len(coord))))


def fourth_moments(triplet: Triplet, factors: np.ndarray) -> np.ndarray:
    """Σᵢ wᵢ cᵢₖ² cᵢₗ² for every two components of C = Z @ factors, which is never stored."""

    def of_rows(Z: np.ndarray, w: np.ndarray) -> np.ndarray:
        squares = np.square(Z @ factors)
        return (squares.T * w) @ squares

    return sum_rows(of_rows, triplet.table, triplet.weights)
