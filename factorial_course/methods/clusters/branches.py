"""The shape of a binary tree, apart from what it classifies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Branches:
    """Nodes 0 to m − 1 are the leaves, and merge t makes node m + t."""

    links: np.ndarray  # the left and the right child of each merge
    heights: np.ndarray
    starts: np.ndarray  # for each node, the place of its first leaf in the dendrogram
    spans: np.ndarray  # and how many leaves it has
    names: pd.Index  # of the leaves
    leaf_of: np.ndarray  # for each row or column that is classified

    @classmethod
    def arranged(
        cls,
        links: np.ndarray,
        heights: np.ndarray,
        positions: np.ndarray,
        names: pd.Index,
        leaf_of: np.ndarray,
    ) -> "Branches":
        """Put on the left, at each merge, the branch that has the leaf of lowest position."""
        m, links = len(positions), links.copy()
        firsts, spans, starts = positions.tolist(), [1] * m, np.zeros(2 * m - 1, dtype=int)
        for pair in links:
            pair[:] = sorted(pair, key=firsts.__getitem__)
            firsts.append(firsts[pair[0]])
            spans.append(spans[pair[0]] + spans[pair[1]])
        for node in range(2 * m - 2, m - 1, -1):
            left, right = links[node - m]
            starts[left], starts[right] = starts[node], starts[node] + spans[left]
        return cls(links, heights, starts, np.array(spans), names, leaf_of)

    @property
    def size(self) -> int:
        return len(self.links) + 1

    @property
    def order(self) -> np.ndarray:
        """The leaves from left to right."""
        return np.argsort(self.starts[: self.size])

    def span(self, node: int) -> slice:
        """Where the leaves of a node are in `order`."""
        return slice(self.starts[node], self.starts[node] + self.spans[node])

    def tops(self, k: int) -> np.ndarray:
        """The k nodes that remain, from left to right, when the last k − 1 merges are undone."""
        undone = self.links[self.size - k :].ravel()
        nodes = undone[undone < 2 * self.size - k] if k > 1 else np.array([2 * self.size - 2])
        return nodes[np.argsort(self.starts[nodes])]

    def cut(self, k: int) -> np.ndarray:
        """For each leaf, which of those k nodes it is under."""
        return np.repeat(np.arange(k), self.spans[self.tops(k)])[self.starts[: self.size]]

    def totals(self, amounts: np.ndarray) -> np.ndarray:
        """Amounts of the leaves, added up for every node."""
        totals = np.concatenate([amounts, amounts[1:]])
        for node, (left, right) in enumerate(self.links, start=self.size):
            totals[node] = totals[left] + totals[right]
        return totals
