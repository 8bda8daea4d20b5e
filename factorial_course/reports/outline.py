"""Arrange what there is to say about a result into the sections of a report."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..core.factor_result import FactorResult
from ..core.points import Points
from ..core.result import Result
from ..methods.clusters.hcpc import HCPCResult
from ..methods.description.describe_axes import describe_axes
from ..methods.two_tables.pair import TwoTableResult
from ..plot.style import PALETTE
from ..plot.views import View, views
from ..tables.errors import DataError, plural, quoted
from .axis import Axis, read_axis
from .cautions import cautions
from .code import FIRST_ANALYSIS, enclosed
from .dimension import advise, axes
from .document import Block, Caution, Document, Figure, Listing, Named, Section, Text
from .findings import findings
from .parts import tables
from .wording import joined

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
    """A clustering of the rows of a factor analysis is reported after that analysis."""
    main = Named(result)
    analysis = result._cloud.analysis if isinstance(result, HCPCResult) else None
    first = None if analysis is None else Named(analysis, FIRST_ANALYSIS)
    sections = [Section("What was analysed", [*preamble, *_analysed(first or main)])]
    if first:
        sections += _factor_sections(first)
        sections += [Section(result._summary().title, _facts(result) + _other_blocks(main))]
    elif isinstance(result, FactorResult):
        sections += _factor_sections(main)
    else:
        sections += [Section("What it shows", _other_blocks(main))]
    sections.append(Section("Tables", [*(_tables(first) if first else []), *_tables(main)]))
    title = (first or main).result._summary().title if title is None else str(title)
    analyses = [first, main] if first else [main]
    return Document(title, [section for section in sections if section.blocks], analyses)


def _facts(result: Result) -> list[Block]:
    summary = result._summary()
    facts = f"{summary.title}: {summary.facts}." if summary.facts else f"{summary.title}."
    return [Text(facts), *(Caution(note, "Note") for note in summary.notes)]


def _analysed(of: Named) -> list[Block]:
    facts, *notes = _facts(of.result)
    table = getattr(getattr(of.result, "_cloud", None), "table", getattr(of.result, "_table", None))
    if table is None:
        return [facts, *notes]
    sup = table.sup_numeric + table.sup_categorical + _labels(of.result, "sup_columns")
    call, roles = of.result._call, {}
    for role in ("groups", "weights", "counts"):
        given = call.options.get(role) if call else None
        given = table.groups.name if role == "groups" and table.groups is not None else given
        roles[role] = given if pd.api.types.is_hashable(given) and given in table.active else None
    used = {*table.numeric, *table.categorical, *sup, *roles.values()}
    active = {"Active numeric columns": table.numeric}
    active["Active categorical columns"] = table.categorical
    if isinstance(of.result, TwoTableResult):
        spans = zip("xy", of.result._spans, strict=True)
        active = {f"Columns of {name}": list(span.joint_labels) for name, span in spans}
    holder = getattr(of.result, "_weighting", None)
    if blocks := getattr(holder, "blocks", getattr(of.result, "_blocks", None)):
        active = {f"Block {quoted(name)}": list(b.columns) for name, b in blocks.active.items()}
    lists = active | {
        **{f"{role.capitalize()} from": [name] for role, name in roles.items() if name is not None},
        "Supplementary columns, which take no part in the fit": list(dict.fromkeys(sup)),
        "Supplementary rows, which take no part in the fit": table.sup.index.tolist(),
        "Columns not used": [name for name in table.active if name not in used],
        "Rows left out": table.dropped.tolist(),
    }
    lines = [
        Text(f"{lead}: {joined([quoted(x) for x in names], 10 if 'ows' in lead else 40)}.")
        for lead, names in lists.items()
        if names
    ]
    if table.index.equals(pd.RangeIndex(len(table.index))):
        lines.append(Text("The rows have no labels, and are numbered from 0."))
    if weightless := int((table.weights == 0).sum()):
        lines.append(Text(f"{plural(weightless, 'row has', 'rows have')} a weight of 0."))
    return [facts, *lines, *notes]


def _labels(result: Result, part: str) -> list[Any]:
    points = getattr(result, part, None)
    return points.coord.index.tolist() if isinstance(points, Points) else []


def _names_read(of: Named, advised: int) -> list[str]:
    """The advised axes, and the second one in any case, since the maps show it."""
    kept = of.result.rows.coord.columns  # type: ignore[attr-defined]
    return kept[: min(max(advised, 2), MAX_READ)].tolist()


def _factor_sections(of: Named) -> list[Section]:
    result = of.result
    assert isinstance(result, FactorResult)
    advised, blocks = advise(result, of.code)
    names = _names_read(of, advised)
    if len(names) > advised:
        blocks.append(Text("F2 is read below all the same, because the maps show it."))
    elif len(names) < advised:
        cause = "holds" if len(names) < MAX_READ else "is read on"
        blocks.append(Text(f"This result {cause} only its first {axes(len(names))}."))
    offered = _views(result)
    screes = [(title, view) for title, view in offered.items() if view.function == "scree"]
    blocks += [_figure(of, f"Scree plot: {title.lower()}", view) for title, view in screes]
    blocks += _summary_tables(of)
    sections = [Section("How many axes to keep", blocks), Section("Maps", _maps(of, names))]
    for name in names:
        axis = Axis(result, name)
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


def _maps(of: Named, names: list[str]) -> list[Block]:
    """Each kind of figure on the first plane, then the main ones on the other planes."""
    chosen: dict[str, View] = {}
    for title, view in _views(of.result).items():
        again = "kind" in view.fixed and view.function in [v.function for v in chosen.values()]
        if view.function not in ("scree", "contributions") and not again:
            chosen[title] = view
    planes = [tuple(names[k : k + 2]) for k in range(0, len(names), 2)]
    figures, table = list[Block](), of.result._table  # type: ignore[attr-defined]
    for k, plane in enumerate(planes):
        plane = ("F1", *plane) if k and len(plane) == 1 else plane
        main = {"rows", "correspondence", "two_set_circle"}
        main |= {"circle"} if table.numeric else set()
        main |= {"categories"} if table.categorical else set()
        for title, view in list(chosen.items())[:MAX_FIGURES]:
            options = _colour(of.result, plane) if view == View("rows") else {}
            if not k:
                figures.append(_figure(of, title, view, **options))
            elif view.function in main:
                main.remove(view.function)
                caption = f"{title}, on {plane[0]} and {plane[1]}"
                figures.append(_figure(of, caption, view, axes=plane, **options))
    return figures


def _colour(result: Any, plane: tuple[str, ...]) -> dict[str, Any]:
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
    for name in sorted(result._parts(), key=lambda name: name.startswith("sup_")):
        part, path = getattr(result, name), f"{of.code}.{name}"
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
    measures = [measure for measure in MEASURES if hasattr(points, measure)]
    if "cor" in measures:
        measures.remove("coord")
    first = points.coord.columns[: 12 // len(measures)][:4].tolist()
    table = pd.concat({MEASURES[m]: getattr(points, m)[first] for m in measures}, axis=1)
    caption = _caption(name)
    if len(table) > MAX_LINES:
        key = "contrib" if "contrib" in measures else "coord"
        size = getattr(points, key)[first].abs().max(axis=1).to_numpy()
        table = table.iloc[(-size).argsort(kind="stable")[:20]]
        largest = "contributions" if key == "contrib" else "coordinates"
        caption += f": the 20 of {len(points):,} with the largest {largest} on one of these axes"
    items = (f"{measure!r}: {path}.{measure}[axes]" for measure in measures)
    code = f"axes = {first!r}\ntables = {enclosed('{', items, '}', apart=True)}\n"
    decimals = {MEASURES[measure]: places for measure, places in DECIMALS.items()}
    return Listing(caption, table, f"{code}pd.concat(tables, axis=1)", decimals=decimals)
