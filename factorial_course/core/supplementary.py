"""Place rows, numeric columns and categories on axes that they did not help to build."""

from typing import Any

import numpy as np
import pandas as pd

from ..tables.coded import CodedTable
from ..tables.coding import refuse_constant
from ..tables.columns import numeric_values
from ..tables.prepare import Table
from .observed import Classes, observed_correlations, observed_moments
from .points import Points, off_centre, points, with_cor
from .stats import v_tests
from .triplet import Decomposition


def sup_rows(fit: Decomposition, coded: CodedTable, labels: pd.Index) -> Points | None:
    if not len(labels):
        return None
    coord, dist2 = fit.project(coded)
    return points(labels, coord, off_centre(dist2, fit.inertia), np.zeros(len(labels)))


def sup_columns(table: Table, rows: Points, scale: bool | np.ndarray = True) -> Points | None:
    """A column's coordinate is its covariance with the standardised component."""
    if not table.sup_numeric:
        return None
    values, weights = numeric_values(table.active, table.sup_numeric), table.weights
    std = observed_moments(values, weights)[1]
    refuse_constant(table.sup_numeric, np.where(scale, std, 1))
    std = np.where(scale, 1, std)
    coord = observed_correlations(values, rows.coord.to_numpy(), weights) * std[:, None]
    return with_cor(points(pd.Index(table.sup_numeric), coord, std**2, np.zeros(len(coord))))


def barycentres(fit: Decomposition, table: Table, names: list[Any]) -> Points | None:
    """The categories of these columns, each at the mean of its rows."""
    if not names:
        return None
    classes = Classes.of(table, names)
    found = classes.found
    coord, dist2 = fit.project(CodedTable.of(classes.means(fit.triplet.table)))
    if found.complete:  # the variances are known, which saves a pass over the rows
        v_test = v_tests(coord / np.sqrt(fit.eigenvalues[: fit.kept]), found.shares, table.n)
    else:
        v_test = classes.v_tests(fit.components(fit.kept))
    return points(found.labels, coord, off_centre(dist2, fit.inertia), found.shares, v_test=v_test)
