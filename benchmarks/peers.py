"""The same work done by this package and by a peer. Each side returns row coordinates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import prince
import tables
from scipy.spatial.distance import cdist
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.manifold import ClassicalMDS

import factorial_course as fc


@dataclass
class Race:
    work: str
    peer: str
    target: float  # how many times faster we mean to be
    ours: Callable[[], Any]
    theirs: Callable[[], Any]
    # Where the peer's default solver is randomised, its exact one checks our answer.
    exact: Callable[[], Any] | None = None


def our_rows(result: Any) -> Any:
    return (result.rows.coord, result.rows.cos2, result.rows.contrib)[0]


def prince_rows(model: Any, table: Any) -> Any:
    aids = model.row_cosine_similarities(table), model.row_contributions_
    return (model.row_coordinates(table), *aids)[0]


def against_prince(work: str, table: Any, ours: Any, model: Any, **fit: Any) -> Race:
    return Race(
        work,
        "prince",
        10,
        lambda: our_rows(ours()),
        lambda: prince_rows(model(n_components=5, random_state=0).fit(table, **fit), table),
        lambda: model(n_components=5, engine="scipy").fit(table, **fit).row_coordinates(table),
    )


def pca() -> Race:
    table = tables.numbers(200_000, 100)
    return against_prince("PCA, 200,000 × 100", table, lambda: fc.pca(table), prince.PCA)


def mca() -> Race:
    table = tables.answers(100_000, 20, 8)
    return against_prince("MCA, 100,000 × 20 of 8", table, lambda: fc.mca(table), prince.MCA)


def mfa() -> Race:
    table = tables.numbers(100_000, 100)
    blocks = tables.blocks(table, 5)

    def ours() -> Any:
        result = fc.mfa(table, blocks)
        assert len(result.blocks) == 5  # it is computed when read
        return result

    work = "MFA, 100,000 × 100 in 5 blocks"
    return against_prince(work, table, ours, prince.MFA, groups=blocks)


def afd() -> Race:
    table = tables.numbers(200_000, 100)
    groups = tables.groups(table, 10)
    model = LinearDiscriminantAnalysis(solver="eigen", n_components=5)

    def theirs() -> Any:
        scores = model.fit(table, groups).transform(table)
        return scores - scores.mean(axis=0)

    return Race(
        "AFD, 200,000 × 100, 10 groups",
        "scikit-learn",
        3,
        lambda: fc.afd(table, groups, scaling="within").rows.coord,
        theirs,
    )


def mds() -> Race:
    points = tables.numbers(3000, 20).to_numpy()
    distances = pd.DataFrame(cdist(points, points, "cityblock"))  # not Euclidean
    model = ClassicalMDS(n_components=5, metric="precomputed")
    return Race(
        "MDS, 3,000 points",
        "scikit-learn",
        10,
        lambda: fc.mds(distances).rows.coord,
        lambda: model.fit_transform(distances),
    )


RACES = [pca, mca, mfa, afd, mds]


def gap(ours: Any, theirs: Any) -> float:
    """The largest difference of coordinates, up to signs, in standard deviations of the axis."""
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    return float((np.abs(ours - theirs * np.sign((ours * theirs).sum(0))) / ours.std(0)).max())
