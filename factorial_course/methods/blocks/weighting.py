"""The separate analysis of each block of columns, whose first eigenvalue will balance it.

The rows are read once. After that each column is a short vector, and a scalar product of two such
vectors is a covariance, as it is for the columns of D^½Z.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core.condense import condense
from ...core.metric import Metric
from ...core.triplet import Decomposition, Triplet, decompose
from ...tables.blocks import Block, BlockTable
from ...tables.coded import CodedTable
from ...tables.coding import Coding


@dataclass(frozen=True, eq=False)
class Node:
    """A block, or a set of blocks."""

    name: Any
    active: bool
    positions: np.ndarray  # of its columns: the active ones come first
    max_rank: int
    fit: Decomposition  # its separate analysis
    dilation: int  # puts each point at the mean of the partial points just below it
    parent: Any = None
    level: int = 1

    @property
    def weight(self) -> float:
        return float(1 / self.fit.eigenvalues[0])

    @property
    def metric(self) -> np.ndarray:
        """The metric under which the node's first eigenvalue is 1."""
        return self.weight * self.fit.triplet.metric.values


@dataclass(frozen=True, eq=False)
class Weighting:
    blocks: BlockTable
    small: np.ndarray  # the columns as vectors: active ones, then those of supplementary blocks
    nodes: dict[Any, Node]  # each node comes before its children

    @property
    def active(self) -> list[Node]:
        return [node for node in self.nodes.values() if node.active]

    def columns(self, node: Node | None = None) -> np.ndarray:
        """The columns of a node as vectors; by default, all the active ones."""
        return self.small[:, slice(self.blocks.coded.shape[1]) if node is None else node.positions]

    def balanced(self, node: Node) -> np.ndarray:
        """The same, with the node's metric worked in."""
        return self.columns(node) * np.sqrt(node.metric)

    def together(self, metric: Metric, n_components: int | None) -> Decomposition:
        """The PCA of the active blocks side by side."""
        blocks, rank = self.blocks, sum(block.max_rank for block in self.blocks.active.values())
        labels = blocks.table.active.index, blocks.coding.labels
        triplet = Triplet(blocks.coded, metric, blocks.table.weights, *labels)
        return decompose(triplet, n_components, rank, self.columns())

    def joined(self, name: Any, children: list[Node], metric: np.ndarray, q: int | None) -> Node:
        """The node that holds these, with the PCA of their columns under this metric."""
        positions = np.concatenate([child.positions for child in children])
        parts = [child.fit.triplet for child in children]
        labels = pd.Index([label for part in parts for label in part.columns], dtype=object)
        coded = CodedTable.side_by_side(*(part.table for part in parts))
        rank = sum(child.max_rank for child in children)
        fit = _apart(self.small[:, positions], coded, labels, metric, rank, q)
        return Node(name, children[0].active, positions, rank, fit, dilation=1)


def weigh(
    blocks: BlockTable, n_components: int | None, metric_of: Callable[[Block], Any] | None = None
) -> Weighting:
    """Analyse every block separately: by default, under the metric of its PCA, MCA or FAMD."""
    every, coded, nodes = blocks.active | blocks.sup, blocks.coded, {}
    if blocks.sup_coded is not None:
        coded = CodedTable.side_by_side(coded, blocks.sup_coded)
    small = condense(coded, blocks.table.weights, sum(block.max_rank for block in every.values()))
    for name, block in every.items():
        active, rank, metric = name in blocks.active, block.max_rank, (metric_of or _metric)(block)
        positions = block.positions + (0 if active else blocks.coded.shape[1])
        own = small[:, positions]
        fit = _apart(own, block.coding, block.coding.labels, metric, rank, n_components)
        nodes[name] = Node(name, active, positions, rank, fit, len(blocks.active))
    return Weighting(blocks, small, nodes)


def _apart(
    columns: np.ndarray,
    coded: Coding | CodedTable,
    labels: pd.Index,
    metric: np.ndarray,
    rank: int,
    n_components: int | None,
) -> Decomposition:
    # Of this table the engine reads only the centres and scales, which bound the rounding.
    table = CodedTable((columns[:0],), coded.centre, coded.scale)
    triplet = Triplet(table, Metric(metric), np.empty(0), labels[:0], labels)
    return decompose(triplet, n_components, rank, columns)


def _metric(block: Block) -> np.ndarray:
    return block.metric / (len(block.columns) if block.kind == "categorical" else 1)
