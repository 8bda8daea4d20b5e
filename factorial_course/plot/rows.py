"""The map of the rows, with hulls and ellipses around their groups."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Patch, Polygon
from scipy.spatial import ConvexHull, QhullError

from ..core.factor_result import FactorResult
from ..tables.categories import factorize
from ..tables.columns import PerRow, is_name, is_numeric
from ..tables.errors import DataError, check_choice, check_number, checks_options
from .plane import MANY_POINTS, AxisPair, LabelOptions, Plane, new_plane
from .style import BLUE, GREY, INK, PALE, add_legend, as_typed, group_style

MAX_GROUPS = 40
ELLIPSES = {
    "coverage": "covers {:g} % of the\npoints, if normal",
    "confidence": "{:g} % confidence\nfor the mean",
}
Legend = list[tuple[Any, Any]]


@checks_options
def rows(
    result: FactorResult,
    *,
    axes: AxisPair = None,
    color: PerRow = None,
    labels: bool | int | None = None,
    min_cos2: float = 0,
    min_contrib: float = 0,
    label_size: str | None = None,
    hull: bool = False,
    ellipse: str | None = None,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The rows on a factor plane. Supplementary rows are hollow.

    Parameters
    ----------
    axes : two names or numbers
        By default the first two.
    color : column name, one value for each row, "cos2" or "contrib"
        Categories get a legend, numbers a colour bar. With hulls or ellipses, numbers are groups.
    labels : bool or int
        How many rows to label, the largest contributions first. By default all of up to 50 rows,
        else 20. The figure says how many labels are hidden.
    min_cos2, min_contrib : float
        Label only the rows with this cos² in the plane, or this percent of its inertia.
    label_size : "cos2" or "contrib"
    hull : bool
        Whether to outline each group.
    ellipse : "coverage" or "confidence"
        An ellipse for each group that covers its points, or its mean, with probability `level`.

    Examples
    --------
    >>> result = fc.pca(fc.datasets.load("iris"), sup_columns="Species")
    >>> fc.plot.rows(result, color="Species", ellipse="confidence", labels=False).get_xlabel()
    'F1 (73.0 %)'
    """
    options = LabelOptions(labels, min_cos2, min_contrib, label_size)
    check_choice("ellipse", ellipse, [None, *ELLIPSES])
    check_number("level", level, 0.01, 0.9999)
    plane = new_plane(result, axes, ax)
    xy = plane.xy(result.rows.coord)
    legend, title = draw_rows(plane, result, xy, color, options, hull, ellipse, level)
    if result.sup_rows is not None:
        legend += draw_sup_rows(plane, result, plane.xy(result.sup_rows.coord), options)
    add_legend(plane.ax, legend, title)
    return plane.finish()


def draw_rows(
    plane: Plane,
    result: FactorResult,
    xy: np.ndarray,
    color: PerRow,
    options: LabelOptions,
    hull: bool = False,
    ellipse: str | None = None,
    level: float = 0.95,
) -> tuple[Legend, Any]:
    """Draw the active rows at `xy`. Returns the entries and the title of their legend."""
    values = _colouring(plane, result, color)
    if values is not None and is_numeric(values.dtype) and not (hull or ellipse):
        _draw_gradient(plane, xy, values)
        plane.label(result.rows, xy, options)
        return [], None

    codes, names = (np.zeros(len(xy), int), pd.Index([""])) if values is None else factorize(values)
    if len(names) > MAX_GROUPS:
        raise DataError(
            f"color has {len(names)} categories, and a map can tell {MAX_GROUPS} apart. "
            "Merge some, or cut numbers into classes with fc.cut."
        )
    weights, times = result._table.weights, result._table.times
    legend: Legend = []
    for k, name in enumerate(names):
        (tint, marker), mine = group_style(k), codes == k
        plane.dots(xy[mine], tint, marker, among=len(xy))
        if hull:
            _add_hull(plane.ax, xy[mine], tint)
        if ellipse and times[mine].sum() >= 3:
            _add_ellipse(plane.ax, xy[mine], weights[mine], times[mine].sum(), ellipse, level, tint)
        elif ellipse:
            name = f"{name} (too few for an ellipse)"
        legend += [] if values is None else [(key(tint, marker), name)]
    if (codes < 0).any():
        plane.dots(xy[codes < 0], PALE, among=len(xy))
        legend.append((key(PALE), "(no value)"))
    if ellipse:
        legend.append(
            (Patch(facecolor="none", edgecolor=GREY), ELLIPSES[ellipse].format(100 * level))
        )
    tints = np.array([*(group_style(k)[0] for k in range(len(names))), GREY], dtype=object)
    plane.label(result.rows, xy, options, INK if values is None else tints[codes])
    return legend, None if values is None else values.name


def draw_sup_rows(
    plane: Plane, result: FactorResult, xy: np.ndarray, options: LabelOptions
) -> Legend:
    assert result.sup_rows is not None
    handle = plane.dots(xy, INK, markerfacecolor="white", markeredgewidth=1)
    plane.label(result.sup_rows, xy, options, GREY, style="italic")
    return [(handle, "supplementary")]


def key(color: str = BLUE, marker: str = "o") -> Line2D:
    """A legend handle of full size, however small the points are."""
    return Line2D([], [], color=color, marker=marker, linestyle="", markeredgewidth=0)


def _colouring(plane: Plane, result: FactorResult, color: PerRow) -> pd.Series | None:
    if color is None:
        return None
    if is_name(color) and color in ("cos2", "contrib") and color not in result.data:
        if (quality := plane.quality(result.rows, color)) is None:
            raise DataError(f"These rows have no {color}. Colour them by a column instead.")
        return pd.Series(quality, name="cos²" if color == "cos2" else "contribution (%)")
    values = result._table.per_active_row(color, "color")
    return values if is_name(color) else values.rename(getattr(color, "name", None))


def _draw_gradient(plane: Plane, xy: np.ndarray, values: pd.Series) -> None:
    numbers, many = values.to_numpy(dtype=float, na_value=np.nan), len(xy) >= MANY_POINTS
    size = 4 if many else 14 if len(xy) > 60 else 30
    dots = plane.ax.scatter(*xy.T, c=numbers, s=size, linewidths=0, zorder=2.5, rasterized=many)
    title = "" if values.name is None else str(values.name)
    if (gaps := ~np.isfinite(numbers)).any():
        plane.dots(xy[gaps], PALE, among=len(xy))
        title += " (grey: no value)"
    bar = plane.ax.figure.colorbar(
        dots, cax=plane.ax.inset_axes((1.03, 0.1, 0.03, 0.8)), label=title
    )
    as_typed([bar.ax.yaxis.label])


def _look(color: str) -> dict[str, Any]:
    return {"facecolor": to_rgba(color, 0.1), "edgecolor": color, "linewidth": 1, "zorder": 1}


def _add_hull(ax: Axes, xy: np.ndarray, color: str) -> None:
    try:
        corners = xy[ConvexHull(xy).vertices]
    except QhullError:  # the points lie on one line
        corners = xy[np.lexsort(xy.T)[[0, -1]]]
    ax.add_patch(Polygon(corners, **_look(color)))


def _add_ellipse(
    ax: Axes, xy: np.ndarray, weights: np.ndarray, n: float, kind: str, level: float, color: str
) -> None:
    """The ellipse of n ≥ 3 observations: a normal law's, or Hotelling's for their mean."""
    covariance = np.cov(xy.T, aweights=weights, bias=True)
    # In two dimensions the quantiles of χ² and of F have closed forms.
    radius2 = -2 * np.log(1 - level) if kind == "coverage" else (1 - level) ** (-2 / (n - 2)) - 1
    variances, directions = np.linalg.eigh(covariance)
    height, width = 2 * np.sqrt(radius2 * variances.clip(min=0))
    angle = np.degrees(np.arctan2(directions[1, 1], directions[0, 1]))
    centre = np.average(xy, axis=0, weights=weights)
    ax.add_patch(Ellipse(tuple(centre), width, height, angle=angle, **_look(color)))
