"""Casin's AFD-TM (chapter 15): variables that the blocks share and that separate the groups.

Each step finds the z of variance 1 that maximises Σ_b ‖P_G P_b z‖². With orthonormal bases Q_b of
a block and H of the groups, P_G P_b z has the coordinates (H′Q_b) Q_b′z. So z is the first left
singular vector of the matrices Q_b (H′Q_b)′ side by side, and no projector is formed.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.factor_result import eigenvalue_table, tie_notes
from ...core.groups import Grouping
from ...core.points import on_axes
from ...core.result import result_class, result_function
from ...core.triplet import axes_to_keep
from ...tables.blocks import Blocks, prepare_blocks
from ...tables.columns import Data, Labels, PerRow
from ...tables.errors import check_choice, quoted
from ..consensus.result import global_fields, partial_fields
from ..consensus.space import NEGLIGIBLE, Space, inverse
from .result import BlockClassifier, block_centres, rule_fields


@result_class
class AFDTMResult(BlockClassifier):
    r2: pd.DataFrame  # R²(z, z_b), blocks × axes
    power: pd.DataFrame  # μ = var y_b / var z_b
    group_scores: dict[Any, pd.DataFrame]  # y_b, which has one value in each group

    _title = "Discriminant analysis of several tables (AFD-TM)"
    _signed = (*BlockClassifier._signed, "group_scores")

    def _notes(self) -> tuple[str, ...]:
        # Two steps solve two problems, so their equal eigenvalues are not a tie.
        return (*self._table.notes, *self._remarks)

    def _facts(self) -> str:
        return f"{super()._facts()}; {self._options['orthogonality']} orthogonality"

    def _by_block(self) -> dict[str, pd.DataFrame]:
        return {"R² with each block": self.r2, "Discriminating power of each block": self.power}


@result_function
def afd_tm(
    data: Data,
    blocks: Blocks,
    groups: PerRow,
    *,
    orthogonality: str = "block",
    n_components: int | None = 5,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_rows: Labels = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> AFDTMResult:
    """Casin's discriminant analysis of several tables.

    Each axis is a variable z of variance 1 whose projections z_b on the blocks are both close to
    it and good at separating the groups: it maximises Σ_b R²(z, z_b) μ_b, its eigenvalue.

    Parameters
    ----------
    data : DataFrame or array, n × p
    blocks : mapping from a name to a list of columns
        Numeric, categorical or mixed, and of any rank. Only the span of a block matters.
    groups : column name, or one value for each row
    orthogonality : "block" or "global"
        With "block", each step removes z_b from block b, and y_b from that block's own copy of the
        groups; a block whose rank is spent leaves, and has 0 on later axes. With "global", nothing
        is removed and the z are the successive eigenvectors of the first step.
    n_components, weights, counts, sup_rows, sup_columns, categorical, missing
        As in `pca`.

    Returns
    -------
    AFDTMResult
        With `eigenvalues`, `rows` (z), `partial[name]` (z_b), `group_scores[name]` (y_b, for each
        group), `r2` and `power` (μ), `centres`, `columns`, `categories`, `block_cor` and
        `confusion`, and the methods `transform`, `predict` and `flip`. A row is predicted to be in
        the group with the nearest centre on the first m − 1 axes, for m groups, kept or not.
        Percentages are of the sum of the eigenvalues.

    Examples
    --------
    >>> wine = fc.datasets.load("wine")
    >>> result = fc.afd_tm(wine, fc.datasets.blocks("wine"), "Label")
    >>> result.eigenvalues["eigenvalue"].round(3).tolist()
    [1.526, 0.81]
    >>> result.power["F1"].round(3).tolist()
    [0.702, 0.313, 0.706, 0.3, 0.107]
    """
    check_choice("orthogonality", orthogonality, ["block", "global"])
    checked = prepare_blocks(
        data,
        blocks,
        groups=groups,
        weights=weights,
        counts=counts,
        sup_rows=sup_rows,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
    )
    partition, space = Grouping.of(checked.table, singletons=True), Space.of(checked)
    means, roots = partition.means(checked.coded), np.sqrt(partition.shares)[:, None]
    pairs = zip(space.spans, block_centres(space, partition, means), strict=True)
    parts = [Part(span.factors, span.basis, roots * centres) for span, centres in pairs]
    if orthogonality == "block":
        eigenvalues, views, ties = _step_by_step(space, parts, len(partition))
    else:
        eigenvalues, z = _solve(space, parts)
        views, ties = [part.view(z) for part in parts], []

    kept = axes_to_keep(n_components, len(eigenvalues))
    # z = Σ_b P_b y_b / λ, which makes it a combination of the columns, and so places new rows.
    factors = space.join([view.returned for view in views]) / eigenvalues
    sign = space.signs(factors)
    r2 = np.array([view.r2[:kept] for view in views])
    between = np.array([np.square(view.y[:, :kept]).sum(axis=0) for view in views])
    if orthogonality == "block":
        notes = _step_notes(space, ties, r2)
    else:
        notes = tie_notes(eigenvalues, kept)
    return AFDTMResult(
        eigenvalues=eigenvalue_table(eigenvalues, eigenvalues.sum()),
        r2=on_axes(r2.clip(max=1), space.names),
        power=on_axes((between * inverse(r2, NEGLIGIBLE)).clip(max=1), space.names),
        group_scores={
            name: on_axes((view.y * sign / roots)[:, :kept], partition.labels)
            for name, view in zip(space.names, views, strict=True)
        },
        **global_fields(space, factors * sign, kept),
        **partial_fields(space, [(view.factors * sign)[:, :kept] for view in views]),
        **rule_fields(space, partition, means, factors * sign, kept),
        _remarks=tuple(notes),
        _method=afd_tm,
        _options={"orthogonality": orthogonality},
    )


class BlockFit(NamedTuple):
    """What one block makes of some variables z. Each array has a column for each of them."""

    factors: np.ndarray  # the coefficients of z_b on the block's columns
    y: np.ndarray  # y_b, in the basis H
    returned: np.ndarray  # the coefficients of P_b y_b
    r2: np.ndarray


@dataclass(frozen=True, eq=False)
class Part:
    """What is left of one block, and of its own copy of the groups."""

    factors: np.ndarray  # the coefficients of Q on the block's columns
    basis: np.ndarray  # Q
    links: np.ndarray  # H′Q, where H holds the indicators of the groups, scaled to length 1

    def view(self, z: np.ndarray) -> BlockFit:
        inside = self.basis.T @ z
        inside *= np.linalg.norm(inside, axis=0) > NEGLIGIBLE
        y = self.links @ inside
        returned = self.factors @ (self.links.T @ y)
        return BlockFit(self.factors @ inside, y, returned, np.square(inside).sum(axis=0))

    def deflated(self, z: np.ndarray) -> "Part":
        """Remove z_b from the block and y_b from its groups. A null vector removes nothing."""
        inside = self.basis.T @ z
        if np.linalg.norm(inside) <= NEGLIGIBLE:
            return self
        y = self.links @ inside / np.linalg.norm(inside)
        y *= inverse(np.linalg.norm(y))
        rest = np.linalg.qr(inside, mode="complete")[0][:, 1:]
        links = self.links - y @ (y.T @ self.links)
        return Part(self.factors @ rest, self.basis @ rest, links @ rest)


def _solve(space: Space, parts: list[Part]) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues and eigenvectors of Σ_b P_b P_G P_b."""
    return space.leading(np.hstack([part.basis @ part.links.T for part in parts]))


def _step_by_step(
    space: Space, parts: list[Part], groups: int
) -> tuple[np.ndarray, list[BlockFit], list[int]]:
    """The eigenvalue of each step, the view of each block, and the steps that had a tie."""
    eigenvalues, views, ties = [], [], []
    for step in range(min(groups - 1, space.ranks.max())):
        values, vectors = _solve(space, parts)
        if not len(values):
            break
        eigenvalues.append(values[0])
        ties += [step] if tie_notes(values, 1) else []
        views.append([part.view(vectors[:, :1]) for part in parts])
        parts = [part.deflated(vectors[:, :1]) for part in parts]
    joined = [BlockFit(*map(np.hstack, zip(*own, strict=True))) for own in zip(*views, strict=True)]
    return np.array(eigenvalues), joined, ties


def _step_notes(space: Space, ties: list[int], r2: np.ndarray) -> list[str]:
    notes = [
        f"Step {step + 1} has several best variables, and F{step + 1} is only one of them: do not "
        "interpret it, or the later axes, one by one."
        for step in ties
        if step < r2.shape[1]
    ]
    for name, rank, used in zip(space.names, space.ranks, np.cumsum(r2 > 0, axis=1), strict=True):
        if len(spent := np.flatnonzero(used[:-1] == rank)):
            notes.append(f"Block {quoted(name)} has rank {rank}, and leaves after F{spent[0] + 1}.")
    return notes
