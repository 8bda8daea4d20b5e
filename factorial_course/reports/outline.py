"""Arrange what there is to say about a result into the sections of a report."""

from collections.abc import Sequence
from functools import singledispatch
from typing import Any

import pandas as pd

from ..core.factor_result import FactorResult
from ..core.points import Points
from ..core.result import Result
from ..methods.clusters.hcpc import HCPCResult
from ..methods.description.describe_axes import describe_axes
from ..methods.one_table.dimension import axes_tested
from ..plot.style import PALETTE
from ..plot.views import View, views
from ..tables.errors import DataError
from .axis import Axis, read_axis
from .cautions import cautions
from .code import FIRST_ANALYSIS, enclosed
from .dimension import axes, chance_verdict, how_many
from .document import Block, Caution, Document, Figure, Listing, Named, Section, Text
from .findings import findings
from .inputs import inputs
from .parts import measures, parts, tables

MAX_READ = 6  # axes read one by one
MAX_LINES = 60  # of a table of points; a longer one shows those that matter most
MAX_FIGURES = 10
MEASURES = {"coord": "coordinate", "cor": "correlation", "contrib": "contribution (%)"}
MEASURES |= {"cos2": "cos²", "v_test": "v-test"}

DECIMALS = {"cor": 2, "contrib": 1, "cos2": 2, "v_test": 1}  # coordinates depend on the units
# For the tables whose names do not speak for themselves.
CAPTIONS = {
    "anova": "Analysis of variance of each column",
    "between_cor": "Correlations of the columns with the axes, over the centres",
    "block_cor": "Correlations of the columns with the variables of their own block",
    "eta2": "Squared correlation ratios η²",
    "filled": "Imputed cells",
    "functions": "Coefficients of the centred columns",
    "labels": "Membership of the clusters",
    "lg": "Lg coefficients between blocks",
    "ng": "Dimensionality Ng of each block",
    "r2": "Squared correlations R²",
    "rv": "RV coefficients between blocks",
    "rv_std": "Standardised RV coefficients",
    "standard_functions": "Coefficients of the standardised columns",
    "sup_eta2": "Squared correlation ratios η² of the supplementary columns",
    "tree_labels": "Membership of the clusters, before consolidation",
    "vip": "Importance of each column in the projection (VIP)",
}


def outline(result: Result, title: str | None = None, preamble: Sequence[Block] = ()) -> Document:
    analyses, body = layout(result)
    first = analyses[0].result
    facts, *notes = _facts(first)
    sections = [
        *chance_verdict(first),
        Section("What was analysed", [*preamble, facts, *inputs(first), *notes]),
        *body,
        Section("Tables", [table for of in analyses for table in _tables(of)]),
    ]
    title = first._summary().title if title is None else str(title)
    return Document(title, [section for section in sections if section.blocks], analyses)


@singledispatch
def layout(result: Result) -> tuple[list[Named], list[Section]]:
    """The analyses that the report covers, and its sections between the first and the last."""
    return [Named(result)], [Section("What it shows", _other_blocks(Named(result)))]


@layout.register
def _of_axes(result: FactorResult) -> tuple[list[Named], list[Section]]:
    return [Named(result)], _factor_sections(result, Named(result))


@layout.register
def _of_clusters_on_axes(result: HCPCResult) -> tuple[list[Named], list[Section]]:
    """They are reported after the analysis that gave the axes."""
    analysis = result._cloud.map
    first, main = Named(analysis, FIRST_ANALYSIS), Named(result)
    clusters = Section(result._summary().title, _facts(result) + _other_blocks(main))
    return [first, main], [*_factor_sections(analysis, first), clusters]


def _facts(result: Result) -> list[Block]:
    summary = result._summary()
    facts = f"{summary.title}: {summary.facts}." if summary.facts else f"{summary.title}."
    return [Text(facts), *(Caution(note, "Note") for note in summary.notes)]


def _factor_sections(result: FactorResult, of: Named) -> list[Section]:
    advised, blocks = how_many(result, of.code)
    # The second axis is read in any case, since the maps show it.
    names = result.rows.coord.columns[: min(max(advised, 2), MAX_READ)].tolist()
    if len(names) > advised > 0:
        blocks.append(Text("F2 is read below all the same, because the maps show it."))
    elif len(names) < advised:
        cause = "holds" if len(names) < MAX_READ else "is read on"
        blocks.append(Text(f"This result {cause} only its first {axes(len(names))}."))
    offered = _views(result)
    screes = [(title, view) for title, view in offered.items() if view.function == "scree"]
    band = {"chance": True} if (test := axes_tested(result)) and test._own_axes else {}
    blocks += [_figure(of, f"Scree plot: {title.lower()}", view, **band) for title, view in screes]
    blocks += _summary_tables(of)
    sections = [Section("How many axes to keep", blocks), Section("Maps", _maps(result, of, names))]
    if not advised:
        text = "Random numbers give maps like these. Do not read a meaning into their directions."
        sections[-1].blocks.insert(0, Caution(text, "Description only"))
    for name in names if advised else ():
        axis = Axis.of(result, name)
        blocks = [*read_axis(axis), *cautions(axis)]
        for part in ("columns", "categories"):
            if len(axis.get(part, "contrib")) > 2:
                caption, options = (
                    f"Contributions of the {part} to {name}",
                    {"axis": name, "of": part},
                )
                blocks.append(Figure(caption, "contributions", of, options))
        sections.append(Section(f"Axis {name}", blocks))
    return [*sections, Section("Classification", findings(result, of.code))]


def _other_blocks(of: Named) -> list[Block]:
    figures = [_figure(of, *item) for item in _views(of.result).items()][:MAX_FIGURES]
    return [*findings(of.result, of.code), *_summary_tables(of), *figures]


def _views(result: Result) -> dict[str, View]:
    try:
        return views(result)
    except DataError:  # a result without figures
        return {}


def _figure(of: Named, title: str, view: View, **more: Any) -> Figure:
    return Figure(title, view.function, of, view.fixed | more)


def _maps(result: FactorResult, of: Named, names: list[str]) -> list[Block]:
    """Each kind of figure on the first plane, then the main ones on the other planes."""
    chosen: dict[str, View] = {}
    for title, view in _views(of.result).items():
        again = "kind" in view.fixed and view.function in [v.function for v in chosen.values()]
        if view.function not in ("scree", "contributions") and not again:
            chosen[title] = view
    planes = [tuple(names[k : k + 2]) for k in range(0, len(names), 2)]
    figures, table = list[Block](), result._table
    for k, plane in enumerate(planes):
        plane = ("F1", *plane) if k and len(plane) == 1 else plane
        main = {"rows", "correspondence", "two_set_circle"}
        main |= {"circle"} if table.numeric else set()
        main |= {"categories"} if table.categorical else set()
        for title, view in list(chosen.items())[:MAX_FIGURES]:
            options = _colour(result, plane) if view == View("rows") else {}
            if not k:
                figures.append(_figure(of, title, view, **options))
            elif view.function in main:
                main.remove(view.function)
                caption = f"{title}, on {plane[0]} and {plane[1]}"
                figures.append(_figure(of, caption, view, axes=plane, **options))
    return figures


def _colour(result: FactorResult, plane: tuple[str, ...]) -> dict[str, Any]:
    """The groups, or else the categorical column that the plane separates best."""
    table = result._table
    if table.groups is not None:
        return {"color": table.groups.name} if table.groups.name in table.active else {}
    few = [c for c in table.sup_categorical if 1 < table.active[c].nunique() <= len(PALETTE)]
    if not few:
        return {}
    eta2 = describe_axes(result, axes=list(plane), alpha=1).categorical["eta2"]
    return {"color": max(few, key=lambda name: sum(eta2[axis, name] for axis in plane))}


def _summary_tables(of: Named) -> list[Block]:
    own = list(tables(of.result, of.code))
    blocks: list[Block] = []
    for caption, table in of.result._summary().tables.items():
        path = next((path for path, other in own if other.equals(table)), "")
        if caption.startswith("Eigenvalues") and len(table) > 10:
            caption, table = f"{caption} (first 10 of {len(table):,})", table.head(10)
            path = path and f"{path}.head(10)"
            blocks.append(Listing(caption, table, path))
        else:
            blocks.append(Listing(caption or "Summary", table, path, is_extra=not path))
    return blocks


def _tables(of: Named) -> list[Block]:
    """The sets of points, then the other tables that fit on a page."""
    result, blocks = of.result, list[Block]()
    shown = list(result._summary().tables.values())
    for name, part in sorted(parts(result).items(), key=lambda item: item[0].startswith("sup_")):
        path = f"{of.code}.{name}"
        if isinstance(part, Points):
            blocks += [_points_table(name, part, path)]
        elif isinstance(part, pd.DataFrame | pd.Series):
            table = next(tables(part, path))[1]
            if 0 < len(table) <= MAX_LINES and not any(table.equals(other) for other in shown):
                blocks.append(Listing(_caption(name), table, path))
    return blocks


def _caption(name: str) -> str:
    words = name.replace("sup_", "supplementary_").replace("_", " ").capitalize()
    return CAPTIONS.get(name, words)


def _points_table(name: str, points: Points, path: str) -> Listing:
    held = measures(points)
    shown = [measure for measure in MEASURES if measure in held]
    if "cor" in shown:
        shown.remove("coord")
    first = points.coord.columns[: 12 // len(shown)][:4].tolist()
    table = pd.concat({MEASURES[m]: held[m][first] for m in shown}, axis=1)
    caption = _caption(name)
    if len(table) > MAX_LINES:
        key = "contrib" if "contrib" in shown else "coord"
        size = held[key][first].abs().max(axis=1).to_numpy()
        table = table.iloc[(-size).argsort(kind="stable")[:20]]
        largest = "contributions" if key == "contrib" else "coordinates"
        caption += f": the 20 of {len(points):,} with the largest {largest} on one of these axes"
    if name == "categories" and "v_test" in shown:
        caption += ". They built the axes, so their v-tests only rank them"
    items = (f"{measure!r}: {path}.{measure}[axes]" for measure in shown)
    code = f"axes = {first!r}\ntables = {enclosed('{', items, '}', apart=True)}\n"
    decimals = {MEASURES[measure]: places for measure, places in DECIMALS.items()}
    return Listing(caption, table, f"{code}pd.concat(tables, axis=1)", decimals=decimals)
