"""Two tables on the same rows: checked as one, then each reduced to a basis of its span."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...core import supplementary
from ...core.condense import condense
from ...core.factor_result import FactorResult
from ...core.metric import Metric
from ...core.observed import Classes
from ...core.points import Points, off_centre, on_axes, per_unit, points
from ...core.result import result_class
from ...core.triplet import Triplet, noise_level
from ...tables.coded import CodedTable
from ...tables.coding import Coding, code_columns, new_rows
from ...tables.columns import Data, Labels, align, as_frame, find_labels, is_name
from ...tables.errors import DataError, listing, plural
from ...tables.lookalikes import refuse_too_many, warn_if_identifiers
from ...tables.prepare import Table, prepare


@dataclass(frozen=True, eq=False)
class Span:
    """One of the two tables, coded as Z and decomposed as R = basis · diag(roots) · axes′.

    R is the table condensed together with the other one, so that a scalar product of two columns
    of either R is a covariance. Nothing after this depends on the number of rows.
    """

    coding: Coding  # under the table's own column names
    labels: pd.Index  # of the coded columns
    coded: CodedTable
    sup: CodedTable | None  # the supplementary rows
    joint_labels: pd.Index  # the same, told apart from those of the other table
    small: np.ndarray  # R
    basis: np.ndarray
    roots: np.ndarray
    axes: np.ndarray

    @property
    def rank(self) -> int:
        return len(self.roots)

    @property
    def variances(self) -> np.ndarray:
        return np.square(self.small).sum(axis=0)

    def correlations(self, variates: np.ndarray) -> np.ndarray:
        """Of each column with condensed variables of variance 1."""
        return np.clip(per_unit(self.small.T @ variates, np.sqrt(self.variances)), -1, 1)

    def code(self, new: Data, missing: str) -> tuple[pd.Index, CodedTable]:
        """Check new rows and code them as the active ones were."""
        coding = self.coding
        if isinstance(new, pd.Series) and [new.name] == coding.numeric + coding.categorical:
            new = new.to_frame()  # the table's only column, and not one row
        frame = new_rows(new, coding.numeric, coding.categorical, missing)
        return frame.index, coding.apply(frame)


@result_class
class TwoTableResult(FactorResult):
    """`rows` are on the variables built from x; `columns` are those of x, then those of y."""

    columns: Points
    _spans: tuple[Span, Span]

    def _facts(self) -> str:
        table, sizes = self._table, []
        for name, span in zip("xy", self._spans, strict=True):
            width = len(span.joint_labels)
            rank = f" of rank {span.rank}" if span.rank < width else ""
            sizes.append(f"{plural(width, 'column')}{rank} in {name}")
        rows = plural(len(table.active), "row")
        rows += "" if table.counts is None else f" ({plural(table.n, 'observation')})"
        return ", ".join([rows, *sizes])


def correlation_points(labels: pd.Index, cor: np.ndarray) -> Points:
    """Standardised columns, whose coordinates are their correlations."""
    ones = np.ones(len(labels))
    return points(labels, cor, ones, ones, cor=cor)


def both_columns(spans: tuple[Span, Span], variates: np.ndarray) -> Points:
    labels = spans[0].joint_labels.append(spans[1].joint_labels)
    return correlation_points(labels, np.vstack([span.correlations(variates) for span in spans]))


def prepare_pair(x: Data, y: Data, **options: Any) -> tuple[Table, list[dict[Any, Any]]]:
    """The two tables side by side, and for each a map from its names there to its own.

    A name that both tables use becomes "x.name" and "y.name". In an option it means both columns;
    as weights or counts, that of x is read.
    """
    first, second = _aligned(x, y)
    named = {key: options[key] for key in ("weights", "counts") if is_name(options[key])}
    if twice := [name for name in named.values() if name in first and name in second]:
        second = second.drop(columns=twice)
    columns = first.columns.tolist(), second.columns.tolist()
    shared = set(columns[0]) & set(columns[1])
    made = {f"{side}.{name}" for side in "xy" for name in shared} - shared
    if taken := [name for name in columns[0] + columns[1] if name in made]:
        raise DataError(
            f"The names {listing(taken)} are needed to tell apart columns that both tables have. "
            "Rename these columns."
        )
    names = [
        {f"{side}.{name}" if name in shared else name: name for name in mine}
        for side, mine in zip("xy", columns, strict=True)
    ]

    def joint(labels: Labels) -> list[Any]:
        chosen = set(find_labels(labels, pd.Index(columns[0] + columns[1]).unique()))
        return [new for side in names for new, old in side.items() if old in chosen]

    lists = ("sup_columns", "categorical")
    options |= {key: joint(options[key]) for key in lists if options[key] is not None}
    both = pd.concat([first, second], axis=1)
    return prepare(
        both.set_axis([*names[0], *names[1]], axis=1) if shared else both, **options
    ), names


def _aligned(x: Data, y: Data) -> tuple[pd.DataFrame, pd.DataFrame]:
    first, second = as_frame(x), as_frame(y)
    labelled = [isinstance(data, pd.DataFrame | pd.Series) for data in (x, y)]
    if all(labelled):
        return first, align(second, first.index, "y")
    if len(first) != len(second):
        raise DataError(
            f"x has {plural(len(first), 'row')} and y has {len(second):,}. "
            "Give two tables that describe the same rows."
        )
    index = second.index if labelled[1] else first.index
    return first.set_axis(index), second.set_axis(index)


def spans_of(table: Table, names: list[dict[Any, Any]], scale: bool = True) -> tuple[Span, Span]:
    """Code both tables, condense them in one pass, and find a basis of each."""
    x, y = (_coded(table, mine, side, scale) for side, mine in zip("xy", names, strict=True))
    both = CodedTable.side_by_side(x["coded"], y["coded"])
    small = condense(both, table.weights, both.shape[1] - len(table.categorical))
    halves = np.hsplit(small, [x["coded"].shape[1]])
    return _span(table, "x", halves[0], **x), _span(table, "y", halves[1], **y)


def _coded(table: Table, names: dict[Any, Any], side: str, scale: bool) -> dict[str, Any]:
    """Numbers and indicators alike are centred and, with `scale`, given variance 1."""
    numeric = [name for name in table.numeric if name in names]
    categorical = [name for name in table.categorical if name in names]
    if not numeric and not categorical:
        raise DataError(f"No column of {side} is left to analyse. Name fewer in the options.")
    own = [[names[name] for name in kind] for kind in (numeric, categorical)]

    def part_of(frame: pd.DataFrame) -> pd.DataFrame:
        if own == [numeric, categorical]:
            return frame
        return frame[numeric + categorical].set_axis(own[0] + own[1], axis=1)

    coding, coded = code_columns(part_of(table.active), table.weights, *own, scale=scale)
    labels, own_labels = list(numeric), coding.labels
    if categories := coding.categories:
        refuse_too_many(categories, len(table.active))
        warn_if_identifiers(categories, table.n)
        shares = categories.shares
        spread = np.sqrt(np.where(scale & (shares < 1 - 1e-12), shares * (1 - shares), 1))
        coding = replace(coding, scale=np.append(coding.scale[: len(numeric)], spread))
        prefix = {names[name]: "" if names[name] == name else f"{side}." for name in categorical}
        found = zip(categories.variables, categories.labels, strict=True)
        labels += [prefix[variable] + label for variable, label in found]
    return {
        "coding": coding,
        "labels": own_labels,
        "coded": replace(coded, scale=coding.scale),
        "sup": coding.apply(part_of(table.sup)) if len(table.sup) else None,
        "joint_labels": own_labels if labels == own_labels.tolist() else pd.Index(labels),
    }


def _span(table: Table, side: str, small: np.ndarray, **parts: Any) -> Span:
    coding, width = parts["coding"], small.shape[1]
    basis, roots, right = np.linalg.svd(small, full_matrices=False)
    identity = Metric(np.ones(width))
    triplet = Triplet(parts["coded"], identity, table.weights, table.active.index, parts["labels"])
    real = np.flatnonzero(roots > noise_level(triplet, roots, right.T))
    real = real[: width - len(coding.categorical)]
    if not len(real):
        raise DataError(f"All the rows of {side} are alike, so it has no link to find. Check it.")
    return Span(small=small, basis=basis[:, real], roots=roots[real], axes=right[real].T, **parts)


def row_points(
    table: Table, span: Span, functions: np.ndarray, whiten: np.ndarray | None = None
) -> tuple[Points, Points | None]:
    """The active and the supplementary rows, at Z @ functions.

    With `whiten`, whose columns are orthogonal, they also get their distance to the centre and
    their cos² in the space of Z @ whiten.
    """

    def placed(coded: CodedTable, labels: pd.Index, weights: np.ndarray) -> Points:
        coord = coded.times(functions)
        if whiten is None:
            return Points(
                coord=on_axes(coord, labels), weight=pd.Series(weights, labels, name="weight")
            )
        dist2 = np.concatenate([np.square(z @ whiten).sum(axis=1) for _, z in coded.chunks()])
        lengths = np.linalg.norm(functions.T @ whiten / np.square(whiten).sum(axis=0), axis=1)
        found = points(labels, coord / lengths, off_centre(dist2, 1), weights)
        return found._with(coord=on_axes(coord, labels))

    active, sup = placed(span.coded, table.active.index, table.weights), table.sup.index
    inertia = np.square(active.coord.to_numpy()) * table.weights[:, None]
    active = active._with(
        contrib=on_axes(inertia * (100 / inertia.sum(axis=0)), table.active.index)
    )
    return active, placed(span.sup, sup, np.zeros(len(sup))) if span.sup else None


def sup_points(table: Table, rows: Points) -> dict[str, Any]:
    """Supplementary columns at their correlations, and categories at the mean of their rows."""
    categories = None
    if table.sup_categorical:
        coord, classes = rows.coord.to_numpy(), Classes.of(table, table.sup_categorical)
        found = classes.found
        categories = Points(
            coord=on_axes(classes.means(CodedTable.of(coord)), found.labels),
            v_test=on_axes(classes.v_tests(coord), found.labels),
            weight=pd.Series(found.shares, found.labels, name="weight"),
        )
    return {"sup_columns": supplementary.sup_columns(table, rows), "sup_categories": categories}


def in_original_units(x: Span, y: Span, slopes: np.ndarray) -> tuple[pd.DataFrame, pd.Series]:
    """The coefficients and the intercept of the raw columns, from those of the coded ones."""
    slopes = slopes / x.coding.scale[:, None] * y.coding.scale
    intercept = y.coding.centre - x.coding.centre @ slopes
    return (
        pd.DataFrame(slopes, x.labels, y.labels),
        pd.Series(intercept, y.labels, name="intercept"),
    )
