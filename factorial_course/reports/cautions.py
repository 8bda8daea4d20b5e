"""What can make an axis misleading. Each check returns a Caution, or None."""

from collections.abc import Callable
from functools import singledispatch

import numpy as np
import pandas as pd

from ..core.factor_result import FactorResult, TripletResult
from ..core.points import contributions
from ..core.stats import standardised
from ..core.triplet import TIE_TOLERANCE
from ..tables.categories import Categories
from ..tables.errors import quoted
from .axis import WEAK, Axis
from .document import Caution
from .wording import agree, by_size, named, percent

RARE = 5  # percent of the weight
Check = Callable[[Axis], Caution | None]


def cautions(axis: Axis) -> list[Caution]:
    return [found for check in checks(axis.result) if (found := check(axis))]


@singledispatch
def checks(result: FactorResult) -> list[Check]:
    return [_outlier, _rare_category]


@checks.register
def _of_triplet(result: TripletResult) -> list[Check]:
    return [_outlier, _size_effect, _rare_category, _dominant_column, _arch, _close_eigenvalue]


def _scores(axis: Axis, *names: str) -> np.ndarray:
    coord = axis.result.rows.coord[list(names)].to_numpy()
    return standardised(coord, axis.table.weights).dense()


def _outlier(axis: Axis) -> Caution | None:
    scores = _scores(axis, axis.name)[:, 0]
    shares = contributions(scores[:, None], axis.table.weights)[:, 0]
    far = ((shares >= 25) & (np.abs(scores) >= 2.5)) | ((shares >= 10) & (np.abs(scores) >= 5))
    if not far.any():
        return None
    far |= shares >= 25
    found = by_size(pd.Series(scores[far], axis.result.rows.coord.index[far]).abs())
    rows, lie, make = agree(len(found), "Row lies makes", "Rows lie make").split()
    return Caution(
        f"{rows} {named(found, '{:.1f} standard deviations')} {lie} far from the centre, and "
        f"{make} {percent(shares[far].sum())} of the variance of the rows along {axis.name}. Check "
        "the data, and use sup_rows= to see whether the axis survives without such rows.",
        "Dominant outlier",
    )


def _size_effect(axis: Axis) -> Caution | None:
    cor = axis.cor
    if axis.terms.of_counts or len(cor) < 3:
        return None
    sign = 1 if cor.sum() > 0 else -1
    along = int((sign * cor >= WEAK).sum())
    if along < 0.8 * len(cor) or (sign * cor <= -WEAK).mean() > 0.1:
        return None
    which = f"All {along}" if along == len(cor) else f"{along} of the {len(cor)}"
    return Caution(
        f"{which} numeric columns move together along {axis.name} (r ≥ {WEAK} in size, with one "
        "sign). It mostly measures an overall level; the other axes show differences of shape.",
        "Size effect",
    )


def _rare_category(axis: Axis) -> Caution | None:
    table, contrib = axis.table, axis.contrib
    heavy = contrib[contrib >= max(10, 200 / max(len(contrib), 1))]
    if not len(heavy):
        return None
    if axis.terms.masses is not None:
        shares, whole = 100 * axis.terms.masses, "the counts"
    elif table.categorical and not axis.terms.of_counts:
        found = Categories.fit(table.active, table.categorical, table.weights)[0]
        shares, whole = (
            pd.Series(100 * found.shares, found.labels),
            "the rows" if found.complete else "the answers",
        )
    else:
        return None
    rare = by_size(heavy[heavy.index.isin(shares.index[shares < RARE])])
    if not len(rare):
        return None
    return Caution(
        f"{named(shares[rare.index], '{:.2g} % of ' + whole)} "
        f"{agree(len(rare), 'contributes', 'contribute')} {percent(rare.sum())} of {axis.name}, "
        "which may then describe a few cases rather than a general pattern. Try merging rare "
        "categories with others, or making them supplementary.",
        "Rare category",
    )


def _dominant_column(axis: Axis) -> Caution | None:
    contrib = axis.contrib
    if not axis.terms.unscaled or len(contrib) < 3 or contrib.max() < 80:
        return None
    return Caution(
        f"{quoted(contrib.idxmax())} gives {percent(contrib.max())} of {axis.name}. The columns "
        "are not scaled, so this may only reflect its unit: compare with scale=True.",
        "One column dominates",
    )


def _arch(axis: Axis) -> Caution | None:
    if axis.name != "F2":
        return None
    first, second = _scores(axis, "F1", "F2").T
    if len(np.unique(first.round(6))) < 8:  # a parabola fits any few points
        return None
    root = np.sqrt(axis.table.weights)
    powers = np.vander(first, 3) * root[:, None]
    fit = np.sum((powers @ np.linalg.lstsq(powers, second * root)[0]) ** 2)
    if fit < 0.7:
        return None
    return Caution(
        f"A parabola in F1 explains {percent(100 * fit)} of F2 (Guttman effect). F2 opposes the "
        "two ends of F1 to its middle, and may add no second dimension.",
        "Arch",
    )


def _close_eigenvalue(axis: Axis) -> Caution | None:
    pair = axis.result.eigenvalues["eigenvalue"].loc[axis.name :].head(2)
    if len(pair) < 2 or pair.iloc[1] < 0.9 * pair.iloc[0]:
        return None
    if pair.iloc[1] >= (1 - TIE_TOLERANCE) * pair.iloc[0]:
        text = "have equal eigenvalues, so that any turn of them within their plane is as good"
    else:
        values = " and ".join(f"{value:.4g}" for value in pair)
        text = f"have close eigenvalues ({values}), so that other data could swap or mix them"
    return Caution(
        f"{' and '.join(pair.index)} {text}. Trust their plane more than either axis.",
        "Unstable axis",
    )
