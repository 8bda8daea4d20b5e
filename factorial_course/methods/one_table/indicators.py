"""What MCA and FAMD share: the triplet of a table with indicators, and the points of categories."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.metric import Metric
from ...core.observed import Classes
from ...core.points import Points, active_columns, active_rows, off_centre, on_axes, points
from ...core.result import result_class
from ...core.stats import v_tests
from ...core.triplet import Decomposition, Triplet, decompose
from ...tables.categories import Categories
from ...tables.coded import CodedTable
from ...tables.coding import Coding, code_columns, refuse_constant
from ...tables.columns import Labels
from ...tables.errors import DataError
from ...tables.lookalikes import refuse_too_many
from ...tables.prepare import Table
from .filling import FilledResult
from .rare import choose_aside


@result_class
class IndicatorResult(FilledResult):
    eta2: pd.DataFrame | None  # of each active categorical column with each component
    sup_eta2: pd.DataFrame | None


@dataclass(frozen=True, eq=False)
class Analysis:
    """A decomposed table of numbers and indicators, from which a result takes its parts."""

    table: Table
    coding: Coding
    fit: Decomposition
    rows: Points
    indicators: Any  # of all the categories of the active columns, those set aside included

    @cached_property
    def classes(self) -> Classes:
        """The active categories as sets of rows, to which a missing answer adds nothing."""
        if (found := self.coding.categories) and found.complete:
            return Classes(found, self.indicators, self.table)
        return Classes.of(self.table, self.table.categorical)

    def categories(self, barycentric: bool) -> Points | None:
        """Each active category at the mean of its rows, or at that mean over √λ."""
        if not self.coding.categories:
            return None
        fit, start = self.fit, len(self.coding.numeric)
        cloud, shares = active_columns(fit)._take(slice(start, None)), self.coding.centre[start:]
        labels = cloud.coord.index
        if self.coding.categories.complete:
            v_test = v_tests(cloud.coord.to_numpy(), shares, self.table.n)
        else:
            v_test = self.classes.v_tests(self.rows.coord.to_numpy())[self.coding.kept]
        if barycentric:
            means = fit.axes[start:] * fit.eigenvalues
            dist2 = off_centre(np.square(means).sum(axis=1), fit.inertia)
            moved = points(labels, means[:, : fit.kept], dist2, shares)
            cloud = cloud._with(coord=moved.coord, cos2=moved.cos2, dist2=moved.dist2)
        weight = pd.Series(shares, labels, name="weight")
        return cloud._with(v_test=on_axes(v_test, labels), weight=weight)

    def sup_categories(self, barycentric: bool) -> Points | None:
        """The categories that were set aside, then those of the supplementary columns."""
        table, coding, names = self.table, self.coding, self.table.sup_categorical
        if coding.categories and coding.aside is not None:
            names = [*coding.categories.variables[coding.aside].unique(), *names]
        if (cloud := supplementary.barycentres(self.fit, table, names)) is None:
            return None
        cloud = cloud._take(~cloud.coord.index.isin(coding.labels[len(coding.numeric) :]))
        if barycentric:
            return cloud
        coord = cloud.coord.to_numpy() / np.sqrt(self.fit.eigenvalues[: self.fit.kept])
        shares = cloud.weight.to_numpy()
        found = Classes.of(table, names).found
        answered = found.answered[found.labels.get_indexer(cloud.coord.index)]
        dist2 = np.where(shares < 1 - 1e-12, 1 / shares - 1, 0) / answered
        return points(cloud.coord.index, coord, dist2, shares, v_test=cloud.v_test.to_numpy())

    def common(self) -> dict[str, Any]:
        """The fields that the results of MCA and FAMD fill alike."""
        table, fit = self.table, self.fit
        return {
            "rows": self.rows,
            "eta2": self._eta2(self.classes),
            "sup_eta2": self._eta2(Classes.of(table, table.sup_categorical)),
            "sup_rows": supplementary.sup_rows(fit, self.coding.apply(table.sup), table.sup.index),
            "sup_columns": supplementary.sup_columns(table, self.rows),
            "_table": table,
            "_fit": fit,
            "_coding": self.coding,
        }

    def _eta2(self, classes: Classes) -> pd.DataFrame | None:
        if not (names := list(classes.found.levels)):
            return None
        return on_axes(classes.eta2(self.rows.coord.to_numpy()), pd.Index(names))


def analyse(
    table: Table,
    *,
    variable_weight: float,
    n_components: int | None,
    sup_categories: Labels,
    min_share: float | None,
) -> Analysis:
    """Decompose the triplet in which every variable has the same weight.

    A scaled numeric column has that weight in the metric. A categorical one shares it among its
    categories in proportion to their frequencies f, and each is coded as indicator / f − 1.
    """
    coding, coded = code_columns(table.active, table.weights, table.numeric, table.categorical)
    p, indicators = len(table.numeric), coded.parts[-1]
    found = coding.categories or Categories({}, pd.Index([]), np.empty(0), np.empty(0))
    refuse_too_many(found, len(table.active))
    refuse_constant(table.categorical, np.array(found.sizes) - 1)
    aside, notes = choose_aside(found, table, sup_categories, min_share)
    if aside.any():
        kept = np.append(np.ones(p, dtype=bool), ~aside)
        if not kept.any():
            raise DataError("Every category is set aside. Lower min_share, or name fewer.")
        coding = replace(coding, centre=coding.centre[kept], scale=coding.scale[kept], aside=aside)
        coded = CodedTable((*coded.parts[:-1], indicators[:, ~aside]), coding.centre, coding.scale)
    metric = Metric(variable_weight * np.append(np.ones(p), coding.centre[p:]))
    triplet = Triplet(coded, metric, table.weights, table.active.index, coding.labels)
    fit = decompose(triplet, n_components, max_rank=coding.dimension)
    return Analysis(table.noting(*notes), coding, fit, active_rows(fit), indicators)
