"""What the results that have no axes show, in plain words; and how a classifier fares."""

from functools import singledispatch

import numpy as np
import pandas as pd

from ..core.classifier import Classifier
from ..core.result import Result
from ..methods.chance.permutation import ALPHA, PermutationTest, beat_chance
from ..methods.clusters.describe_groups import GroupDescription, describe_groups
from ..methods.clusters.hclust import Tree
from ..methods.clusters.partition import Partition
from ..methods.clusters.silhouettes import Silhouettes
from ..methods.clusters.varclus import VarclusResult
from ..methods.curves.smooth import SmoothResult
from ..methods.description.correlation_ratio import CorrelationRatio
from ..methods.description.independence import Independence
from ..methods.groups.cross_validate import CrossValidation
from ..methods.one_table.bootstrap import STABLE, Bootstrap, ClusterBootstrap
from ..tables.errors import plural, quoted
from .document import Block, Caution, Listing, Text
from .wording import agree, by_size, joined, named, p_value, percent

MAX_GROUPS = 15  # that get a paragraph each


@singledispatch
def findings(result: Result, code: str) -> list[Block]:
    """Nothing by default: the summary's tables then speak for themselves."""
    return []


@findings.register
def _of_classifier(result: Classifier, code: str) -> list[Block]:
    confusion = result.confusion
    cells = confusion.to_numpy()
    right, largest = (100 * n / cells.sum() for n in (np.trace(cells), cells.sum(axis=1).max()))
    return [
        Text(
            f"The rule puts {percent(right)} of the analysed rows in their own group, against "
            f"{percent(largest)} for always answering the largest group."
        ),
        Caution(
            "These rows also built the rule. fc.cross_validate estimates the rate for new ones.",
            "Optimistic",
        ),
        Listing("True groups (rows) by predicted groups", confusion, f"{code}.confusion", True),
    ]


@findings.register
def _of_partition(result: Partition, code: str) -> list[Block]:
    if (k := len(result.clusters)) == 1:
        return [Text("All the rows are in one cluster.")]
    text = f"{percent(100 * result.r2)} of the inertia lies between the {k} clusters"
    if (analysis := result._cloud.analysis) is not None:
        used = plural(analysis.rows.coord.shape[1], "axis", "axes")
        text += f", on the {used} that the clustering used"
    described = describe_groups(result)
    notes = [Caution(note, "Note") for note in described.notes if note not in result.notes]
    return [Text(f"{text}."), *_groups(described, "Cluster"), *notes]


@findings.register
def _of_groups(result: GroupDescription, code: str) -> list[Block]:
    return _groups(result, "Group")


def _groups(described: GroupDescription, noun: str) -> list[Block]:
    def lines(table: pd.DataFrame, group: object, sign: int) -> pd.DataFrame:
        mine = table[(table.index.get_level_values(0) == group) & (sign * table["v_test"] > 0)]
        return mine.droplevel(0).loc[lambda t: by_size(t["v_test"]).index]

    def against(table: pd.DataFrame, own: str, overall: str, form: str) -> str:
        pairs = zip(table.index, table[own], table[overall], strict=True)
        items = [f"{quoted(n)} ({form.format(a)} against {form.format(b)})" for n, a, b in pairs]
        return joined(items, 4)

    blocks: list[Block] = []
    for group, size in described.sizes.head(MAX_GROUPS).items():
        typical = [quoted(row) for row in described.typical["row"].loc[group].head(3)]
        verb = agree(len(typical), "is", "are")
        sentences = [f"Size {size:,}. Nearest to its centre {verb} {joined(typical)}."]
        for sign, word in ((1, "Higher"), (-1, "Lower")):
            if len(found := lines(described.numeric, group, sign)):
                means = against(found, "mean", "overall_mean", "{:z,.5g}")
                sentences.append(f"{word} mean than overall: {means}.")
        for sign, word in ((1, "More"), (-1, "Less")):
            if len(found := lines(described.categories, group, sign)):
                shares = against(found, "in_group", "overall", "{:.0f} %")
                sentences.append(f"{word} frequent than overall: {shares}.")
                break  # what is rare mostly mirrors what is frequent
        if len(sentences) == 1 and len(described.eta2) + len(described.chi2):
            sentences.append("No trait of it differs significantly from the whole.")
        blocks.append(Text(" ".join(sentences), f"{noun} {quoted(group)}"))
    if (rest := len(described.sizes) - MAX_GROUPS) > 0:
        blocks.append(Text(f"{plural(rest, 'more is', 'more are')} not described here."))
    return blocks


@findings.register
def _of_tree(result: Tree, code: str) -> list[Block]:
    kept = 100 * np.cumsum(result.partial_r2.to_numpy()[::-1])[:4]
    cuts = [f"{percent(share)} with {k}" for k, share in enumerate(kept, 2)]
    return [Text(f"The inertia between clusters is {joined(cuts)} clusters.")]


@findings.register
def _of_silhouettes(result: Silhouettes, code: str) -> list[Block]:
    negative = plural((result.rows["width"] < 0).sum(), "row is", "rows are")
    text = f"The mean width is {result.mean:z.2f}, on a scale from −1 to 1. {negative} nearer "
    return [Text(text + "on average to another cluster than to the rest of their own.")]


@findings.register
def _of_varclus(result: VarclusResult, code: str) -> list[Block]:
    clusters = list(result.labels.groupby(result.labels))[:MAX_GROUPS]
    return [Text(f"{named(columns, limit=12)}.", f"Cluster {k}") for k, columns in clusters]


@findings.register
def _of_smoothing(result: SmoothResult, code: str) -> list[Block]:
    errors = by_size(np.sqrt(np.square(result.residuals).mean(axis=1)))
    worst = named(errors.head(3), "{:.3g}", "root mean square")
    return [Text(f"The smoothing leaves its largest residuals on {worst}.")]


@findings.register
def _of_bootstrap(result: Bootstrap, code: str) -> list[Block]:
    value, lower, upper = result.eigenvalues.iloc[0]
    again = joined(result.axes.index[result.axes["stable"]].tolist()) or "no axis"
    return [
        Text(
            f"The first eigenvalue is {value:.3g}, with a {100 * result.level:g} % interval from "
            f"{lower:.3g} to {upper:.3g}. The resamples find {again} again."
        )
    ]


@findings.register
def _of_stability(result: ClusterBootstrap, code: str) -> list[Block]:
    values = result.stability
    kinds = {
        "Stable clusters": values[values >= STABLE],
        "Doubtful clusters": values[values < STABLE],
    }
    return [
        Text(f"{named(found, '{:.2f}', 'mean Jaccard index', MAX_GROUPS)}.", lead)
        for lead, found in kinds.items()
        if len(found)
    ]


def _verdict(p: float, claim: str) -> str:
    found = "is significant" if p <= ALPHA else "is not significant"
    return f"{claim} {found} at 5 % ({p_value(p)})."


@findings.register
def _of_independence(result: Independence, code: str) -> list[Block]:
    verdict = _verdict(result.p_value, "The link between rows and columns")
    blocks: list[Block] = [Text(f"{verdict} Cramér's V is {result.cramer:.2f}.")]
    residuals, observed, expected = result.residuals, result.observed, result.expected
    for sign, lead in ((1, "Most above independence"), (-1, "Most below independence")):
        values = sign * residuals.to_numpy()
        order = np.argsort(-values, axis=None, kind="stable")[:3]
        cells = [
            f"{quoted(residuals.index[i])} with {quoted(residuals.columns[j])} "
            f"({observed.iat[i, j]:,.10g} observed, {expected.iat[i, j]:,.1f} expected)"
            for i, j in zip(*np.unravel_index(order, values.shape), strict=True)
            if values[i, j] >= 2
        ]
        blocks += [Text(f"{joined(cells)}.", lead)] if cells else []
    return blocks


@findings.register
def _of_ratio(result: CorrelationRatio, code: str) -> list[Block]:
    shares = named(by_size(100 * result.table["eta2"].dropna()), "{:.1f} %")
    return [Text(f"The share of the variance that lies between the groups is, for {shares}.")]


@findings.register
def _of_validation(result: CrossValidation, code: str) -> list[Block]:
    return [
        Text(
            f"{percent(result.rate)} of the held-out rows are classified rightly, against "
            f"{percent(result.training_rate)} of the rows that built the rule, and "
            f"{percent(result.majority_rate)} for always answering the largest group."
        )
    ]


@findings.register
def _of_permutations(result: PermutationTest, code: str) -> list[Block]:
    claim = "separation of the groups" if result.null.startswith("the groups") else "structure"
    blocks: list[Block] = [Text(_verdict(result.p_value, f"The {claim}"))]
    if result.n_axes is not None:
        blocks.append(Text(f"{beat_chance(result.n_axes).capitalize()}."))
    return blocks
