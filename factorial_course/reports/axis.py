"""One axis in plain words: what it opposes, who builds it, and what it does not show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core.factor_result import FactorResult
from ..core.observed import observed_sizes
from ..core.stats import f_test
from ..tables.errors import plural
from ..tables.prepare import Table
from .document import Text
from .parts import point_sets
from .terms import Terms, by_block, share, terms
from .wording import MAX_NAMED, agree, by_size, named, percent

CLEAR = 0.4  # a correlation worth naming
WEAK = 0.3  # enough for a column that builds the axis, or a supplementary one
POOR = 0.1  # a cos² under which an axis says next to nothing about a point
MANY_ROWS = 100  # beyond this, single rows are not worth naming
SIDES = {"positive": 1, "negative": -1}
NOTHING = pd.Series(dtype=float)


@dataclass(frozen=True)
class Axis:
    name: str
    result: FactorResult
    table: Table
    terms: Terms
    sets: dict[str, dict[str, Any]]

    @classmethod
    def of(cls, result: FactorResult, name: str) -> "Axis":
        return cls(name, result, result._table, terms(result), point_sets(result))

    def get(self, part: str, measure: str) -> pd.Series:
        """Such as get("columns", "cor"); empty if the result has no such thing."""
        found = self.sets.get(part, {})
        return found[measure][self.name] if measure in found else NOTHING

    @property
    def cor(self) -> pd.Series:
        """Of the active numeric columns. Some methods list indicators of categories with them."""
        cor = self.get("columns", "cor")
        categorical = self.table.categorical and not self.terms.of_counts
        return cor[cor.index.isin(self.table.numeric)] if categorical else cor

    @property
    def contrib(self) -> pd.Series:
        """Of the numeric columns and the categories together."""
        parts = [self.get(part, "contrib") for part in ("columns", "categories")]
        return pd.concat(found) if (found := [p for p in parts if len(p)]) else NOTHING


def read_axis(axis: Axis) -> list[Text]:
    blocks = by_block(axis.result, axis.name)
    paragraphs = {
        "": [share(axis.result, axis.name)],
        "What it opposes": [_groups(axis), _opposition(axis), _extremes(axis)],
        "Who builds it": [_columns_building(axis), blocks, _rows_building(axis)],
        "Supplementary elements": [_supplementary(axis)],
        "What it represents poorly": [_poor_columns(axis), _poor_rows(axis)],
    }
    texts = {lead: " ".join(filter(None, sentences)) for lead, sentences in paragraphs.items()}
    return [Text(text, lead) for lead, text in texts.items() if text]


def _groups(axis: Axis) -> str:
    centres = max(axis.get("groups", "coord"), axis.get("centres", "coord"), key=len)
    if len(centres) < 2:
        return ""
    centres = centres.sort_values()
    if len(centres) > 8:
        ends = (named(end, "{:z.3g}") for end in (centres.head(3), centres.tail(3)[::-1]))
        return "The lowest centres of groups are {}; the highest are {}.".format(*ends)
    order = named(centres, "{:z.3g}", limit=8)
    return f"From the negative side to the positive, the centres of the groups are {order}."


def _opposition(axis: Axis) -> str:
    if not len(axis.get("columns", "coord")) and not len(axis.get("categories", "coord")):
        return ""
    sides = {side: _traits(axis, sign) for side, sign in SIDES.items()}
    who, compared = axis.terms.who, axis.terms.compared
    if any(sides.values()):
        first, second = sorted(sides, key=lambda side: not sides[side])
        return (
            f"On the {first} side of {axis.name} are {who} {sides[first]}{compared}. On the "
            f"{second} side are {who} {sides[second] or 'with the opposite traits'}."
        )
    if not len(axis.cor):
        return f"No category is clearly linked to {axis.name}."
    best = named(by_size(axis.cor).head(1), "{:z.2f}", "r")
    return f"No column is clearly linked to {axis.name}: the closest is {best}."


def _traits(axis: Axis, sign: int) -> str:
    """What the rows on one side have, as words that can follow "rows"."""
    contrib = axis.contrib
    builders = by_size(contrib[contrib >= 100 / max(len(contrib), 1) - 1e-9])

    def on_side(values: pd.Series, coord: pd.Series) -> pd.Series:
        return values[values.index.isin(coord.index[sign * coord > 0])]

    if axis.terms.of_counts:
        found = on_side(builders, axis.get("columns", "coord"))
        return f"with a large share of {named(found)}" if len(found) else ""
    traits = []
    cor = axis.cor
    needed = np.where(cor.index.isin(builders.index), WEAK, CLEAR)
    if len(found := by_size(cor[sign * cor >= needed])):
        traits.append(f"with high values of {named(found, '{:z.2f}', 'r')}")
    v_test = axis.get("categories", "v_test")
    if contrib.index.isin(v_test.index).any():
        found = on_side(builders, v_test)
    elif len(v_test):
        found = by_size(v_test[sign * v_test >= 2])
    else:
        indicators = axis.get("columns", "cor").drop(axis.cor.index)
        found = by_size(indicators[sign * indicators >= WEAK])
    if len(found):
        traits.append(f"in the {agree(len(found), 'category', 'categories')} {named(found)}")
    return ", or ".join(traits)


def _extremes(axis: Axis) -> str:
    coord = axis.get("rows", "coord")[axis.table.weights > 0].sort_values(kind="stable")
    if len(coord) > MANY_ROWS and pd.api.types.is_numeric_dtype(coord.index):
        return ""
    high, low = coord[coord > coord.max() / 3][::-1].head(3), coord[coord < coord.min() / 3].head(3)
    if not len(high) or not len(low):
        return ""
    return (
        f"The rows farthest out are {named(high)} on the positive side, and {named(low)} on "
        "the negative side."
    )


def _largest(contrib: pd.Series, one: str, many: str) -> str:
    """The few points that give more than an equal share."""
    top = by_size(contrib[contrib > 100 / len(contrib) + 1e-6]).head(MAX_NAMED)
    if not len(top):
        return f"The {many} all contribute equally."
    names = named(top, "{:.1f} %")
    if len(top) == 1:
        return f"Only the {one} {names} contributes more than an equal share."
    return f"The {many} that contribute most are {names}: together {percent(top.sum())}."


def _columns_building(axis: Axis) -> str:
    contrib, table = axis.contrib, axis.table
    if not len(contrib):
        return ""
    if axis.terms.of_counts or not table.categorical:
        return _largest(contrib, "column", "columns")
    if not table.numeric:
        return _largest(contrib, "category", "categories")
    return _largest(contrib, "column or category", "columns and categories")


def _rows_building(axis: Axis) -> str:
    if len(contrib := axis.get("groups", "contrib")):
        return _largest(contrib, "group", "groups") if len(contrib) > 2 else ""
    if not len(contrib := axis.get("rows", "contrib")):
        return ""
    if len(contrib) > MANY_ROWS and contrib.max() < 5:
        return f"No single row matters much: the largest contribution is {percent(contrib.max())}."
    return _largest(contrib, "row", "rows")


def _supplementary(axis: Axis) -> str:
    cor, v_test = axis.get("sup_columns", "cor"), axis.get("sup_categories", "v_test")
    if (groups := axis.table.groups) is not None:  # their centres have been given
        v_test = v_test[[not str(label).startswith(f"{groups.name}=") for label in v_test.index]]
    sentences, strong = [], cor[cor.abs() >= WEAK]
    # Few rows give a large correlation by chance, and the reader cannot see how few they are.
    n = observed_sizes(axis.table, strong.index.tolist())
    unsure = (n < axis.table.n) & ~(f_test(strong.to_numpy().clip(-1, 1) ** 2, 1, n - 2) <= 0.05)
    if len(found := by_size(strong[~unsure])):
        sentences.append(f"{axis.name} is correlated with {named(found, '{:z.2f}', 'r')}.")
    if len(found := by_size(strong[unsure])):
        sentences.append(f"Too few rows have a value to judge {named(found, '{:z.2f}', 'r')}.")
    if len(cor) and not len(strong):
        sentences.append(f"No supplementary column reaches a correlation of {WEAK} in size.")
    for side, sign in SIDES.items():
        if len(found := by_size(v_test[sign * v_test >= 2])):
            verb = agree(len(found), "lies", "lie")
            sentences.append(f"On the {side} side {verb} {named(found, '{:z.1f}', 'v-test')}.")
    if len(v_test) and not (v_test.abs() >= 2).any():
        sentences.append("No category stands out: every v-test is between −2 and 2.")
    for part in ("sup_rows", "sup_columns") if not len(cor) else ("sup_rows",):
        coord, cos2 = axis.get(part, "coord"), axis.get(part, "cos2")
        shown = coord[cos2.to_numpy() >= 0.25] if len(cos2) else NOTHING
        if len(shown):
            noun = part.removeprefix("sup_")[: -1 if len(shown) == 1 else None]
            places = named(by_size(shown), "at {:z.3g}")
            sentences.append(f"It shows the {noun} {places}, with a cos² of 0.25 or more.")
    return " ".join(sentences)


def _poor_columns(axis: Axis) -> str:
    sentences = []
    shown = axis.get("columns", "cos2") if axis.terms.of_counts else axis.cor**2
    measure = "cos²" if axis.terms.of_counts else "r²"
    if len(poor := shown[shown < POOR].sort_values()):
        sentences.append(f"It says little of {named(poor)} ({measure} under {POOR}).")
    elif len(shown):
        noun = "column" if axis.terms.of_counts else "numeric column"
        sentences.append(f"Every {noun} has {measure} of {POOR} or more.")
    eta2 = axis.terms.eta2
    if eta2 is not None and len(poor := eta2[axis.name][lambda e: e < POOR].sort_values()):
        sentences.append(f"It hardly separates the categories of {named(poor)} (η² under {POOR}).")
    return " ".join(sentences)


def _poor_rows(axis: Axis) -> str:
    cos2 = axis.get("rows", "cos2")
    poor = cos2[cos2 < POOR].sort_values()
    if not len(poor):
        return f"Every row has a cos² of {POOR} or more." if len(cos2) else ""
    count = f"{len(poor):,} of the {plural(len(cos2), 'row')} {agree(len(poor), 'has', 'have')}"
    names = f": {named(poor)}" if len(poor) <= MAX_NAMED + 1 else ""
    reason = f"{axis.name} shows little of what sets {agree(len(poor), 'it', 'them')} apart"
    return f"{count} a cos² under {POOR}{names}. {reason}."
