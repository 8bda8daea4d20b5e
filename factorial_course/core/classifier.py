"""Results that assign rows to groups: all that `fc.cross_validate` needs.

A subclass of `Classifier` is built with `_partition=Grouping.of(table)`, and has two methods:

    _scores(new)    the labels of new rows, and their score for each group; the highest wins
    _refit(times)   the whole analysis again, on `training_set(self._table, times)`;
                    it returns another Classifier, or just a `Rule`

`nearness` gives the scores of the nearest-centre rule. If the scores are logarithms of
probabilities, up to a constant for each row, set `_probabilistic` and offer `_probabilities`
as `predict_proba`.
"""

from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd

from ..tables.columns import Data
from ..tables.prepare import Table
from .factor_result import FactorResult
from .groups import Grouping
from .result import result_class


def nearness(coord: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """−d²/2 from each row to each centre, up to a constant for each row."""
    return coord @ centres.T - np.square(centres).sum(axis=1) / 2


def posteriors(scores: np.ndarray) -> np.ndarray:
    """Probabilities in proportion to exp(score)."""
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def training_set(table: Table, times: np.ndarray) -> tuple[pd.DataFrame, Any, dict[str, Any]]:
    """The active rows, each observed `times` times: their table, their groups, and the options
    `weights`, `counts` and `missing` that go with them."""
    kept = times > 0
    weights = table.weights[kept] / (1 if table.counts is None else table.counts[kept])
    options: dict[str, Any] = {
        "weights": weights,
        "counts": None if table.counts is None else times[kept],
    }
    options["missing"] = table.missing_again  # values imputed from all the rows would leak
    return table.given[kept], None if table.groups is None else table.groups[kept], options


def confusion_table(partition: Grouping, votes: np.ndarray) -> pd.DataFrame:
    """Add up, within each true group, a table of rows by predicted groups."""
    cells = np.zeros((len(partition),) * 2, dtype=votes.dtype)
    np.add.at(cells, partition.codes, votes)  # a row of code −1 has weight 0, and so no vote
    labels = partition.labels
    return pd.DataFrame(cells, labels.rename("true"), labels.rename("predicted"))


class Rule(Protocol):
    """The part of a classifier that a fold needs."""

    @property
    def _partition(self) -> Grouping: ...

    def _scores(self, new: Data) -> tuple[pd.Index, np.ndarray]: ...


@result_class
class Classifier(FactorResult):
    _partition: Grouping

    _probabilistic: ClassVar[bool] = False

    def _scores(self, new: Data) -> tuple[pd.Index, np.ndarray]:
        raise NotImplementedError

    def _refit(self, times: np.ndarray) -> Rule:
        raise NotImplementedError

    def _given(self) -> pd.DataFrame:
        """The active rows, as `_scores` takes them."""
        return self._table.given

    def predict(self, new: Data) -> pd.Series:
        """The group to which each new row is assigned. Columns are matched by name.

        >>> iris = fc.datasets.load("iris")
        >>> fc.afd(iris, "Species").predict(iris.iloc[[0, 70]]).tolist()
        ['setosa', 'virginica']
        """
        labels, scores = self._scores(new)
        return pd.Series(self._partition.labels[scores.argmax(axis=1)], labels, name="predicted")

    @property
    def confusion(self) -> pd.DataFrame:
        """How the analysed rows are classified: counts of true by predicted groups.

        The rule was built on these rows, so this flatters it. See `fc.cross_validate`.
        """
        times, frame = self._partition.times, self._given()
        chosen = self._scores(frame if times.all() else frame[times > 0])[1].argmax(axis=1)
        votes = np.zeros((len(times), len(self._partition)), dtype=int)
        votes[times > 0, chosen] = times[times > 0]
        return confusion_table(self._partition, votes)

    def _probabilities(self, new: Data) -> pd.DataFrame:
        labels, scores = self._scores(new)
        return pd.DataFrame(posteriors(scores), labels, self._partition.labels, copy=False)
