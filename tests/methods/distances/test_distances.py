"""Distances between rows and between columns, and the check of a matrix of distances."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from support import close, load, reference, refused

import factorial_course as fc

R = reference("distances")
GRADES, ROADS = load("grades"), load("road_distances")
BIRDS = load("birds").iloc[:12, 2:] > 0
CREDIT = load("credit").dropna().iloc[:80][["Age", "Home", "Amount", "Job", "Records"]]
CATEGORIES = CREDIT[["Home", "Job", "Records"]]
TABLES = dict.fromkeys(["euclidean", "standardised", "mahalanobis", "manhattan"], GRADES)
TABLES |= dict.fromkeys(["matching", "jaccard", "dice"], BIRDS)


def pairs(data, measure, **options):
    return squareform(fc.distances(data, measure=measure, **options))


@pytest.mark.parametrize("measure", TABLES)
def test_measures_agree_with_r(measure):
    close(pairs(TABLES[measure], measure), R[measure])


def test_chi2_is_the_distance_of_ca_and_of_mca():
    counts = load("ridership")
    close(pairs(counts, "chi2"), pdist(fc.ca(counts, n_components=None).rows.coord))
    scores = fc.mca(CATEGORIES, n_components=None, min_share=0).rows.coord
    close(pairs(CATEGORIES, "chi2"), pdist(scores))


def test_both_routes_for_a_mixed_table():
    close(pairs(CREDIT, "mixed_classes", classes=3), pairs(fc.cut(CREDIT, 3), "chi2"))
    numbers = CREDIT[["Age", "Amount"]]
    scores = fc.mca(CATEGORIES, n_components=None, min_share=0).rows.coord
    close(pairs(CREDIT, "mixed_scores"), pdist(scores.join(numbers / numbers.std(ddof=0))))


def test_mixed_scores_weighs_all_binary_columns_as_one_number():
    binary = BIRDS.loc[:, BIRDS.nunique() == 2].astype("category")
    d = fc.distances(binary.assign(size=np.arange(12.0)), measure="mixed_scores")
    close(fc.mds(d).eigenvalues["eigenvalue"].sum(), 2)


@pytest.mark.parametrize(
    ("data", "measure"),
    [
        (GRADES, "standardised"),
        (GRADES, "mahalanobis"),
        (GRADES, "chi2"),
        (CATEGORIES, "chi2"),
        (CREDIT, "mixed_classes"),
        (CREDIT, "mixed_scores"),
    ],
)
def test_counts_equal_repeated_rows(data, measure):
    counts = 1 + np.arange(len(data)) % 3
    repeated = fc.distances(data.iloc[np.repeat(range(len(data)), counts)], measure=measure)
    firsts = np.cumsum(counts) - 1
    close(fc.distances(data, measure=measure, counts=counts), repeated.iloc[firsts, firsts])


def test_presences():
    empty = pd.DataFrame({"a": [0, 0, 1], "b": [False, False, True]})
    for measure in ("matching", "jaccard", "dice"):
        close(pairs(empty, measure), [0, 1, 1])
        assert fc.is_euclidean(np.sqrt(fc.distances(BIRDS, measure=measure)))
    close(pairs(pd.DataFrame({"a": list("xyz"), "b": list("uuv")}), "matching"), [0.5, 1, 1])
    with refused("MATH", "presences", "data > 0"):
        fc.distances(GRADES, measure="jaccard")


def test_mahalanobis_ignores_a_redundant_column_and_warns_when_it_says_nothing():
    more = GRADES.assign(total=GRADES.sum(axis=1))
    close(pairs(more, "mahalanobis"), R["mahalanobis"])
    with pytest.warns(fc.DataWarning, match="all equal"):
        close(np.ptp(pairs(GRADES.iloc[:5], "mahalanobis")), 0)


def test_awkward_tables():
    close(
        pairs(GRADES * [1e-6, 1e6, 1, 1] + [0, 0, 1e9, 0], "standardised"), R["standardised"], 1e-6
    )
    with refused("MATH", "Constant"):
        fc.distances(GRADES.assign(MATH=1), measure="standardised")
    with refused("Home", "mixed_classes"):
        fc.distances(CREDIT)
    with refused("Age", "categorical="):
        fc.distances(CREDIT, measure="chi2")
    with refused("Did you mean 'standardised'"):
        fc.distances(GRADES, measure="standardized")
    with refused("10,000", "fc.hcpc"):
        fc.distances(np.zeros((100_000, 1)))
    gappy = GRADES.mask(GRADES == 14.5)
    with refused("Missing"):
        fc.distances(gappy)
    with pytest.warns(fc.DataWarning, match="Dropped"):
        assert fc.distances(gappy, missing="drop").index.equals(gappy.dropna().index)
    with pytest.warns(fc.DataWarning, match="zeros: 'jean'"):
        assert len(fc.distances(GRADES.mul(GRADES.index != "jean", axis=0), measure="chi2")) == 8
    with pytest.warns(fc.DataWarning, match="like a matrix of distances"):
        fc.distances(ROADS)


def test_similarities():
    values = GRADES.to_numpy()
    close(squareform(fc.similarity_to_distance(values @ values.T)), R["euclidean"])
    with refused("Athens", "not similarities"):
        fc.similarity_to_distance(ROADS)


def test_distances_between_columns_are_those_between_normed_projectors():
    weights = np.linspace(1, 2, len(CREDIT))
    projectors = []
    for name in CREDIT:
        columns = pd.get_dummies(CREDIT[[name]], dtype=float).to_numpy()
        centred = (columns - np.average(columns, axis=0, weights=weights)) * np.sqrt(weights)[
            :, None
        ]
        projector = centred @ np.linalg.pinv(centred, rcond=1e-10)
        projectors.append(projector.ravel() / np.linalg.norm(projector))
    found = fc.variable_distances(CREDIT, weights=weights)
    close(squareform(found), pdist(projectors))
    assert found.index.equals(CREDIT.columns) and fc.is_euclidean(found)
    close(fc.variable_distances(GRADES) ** 2, 2 * (1 - GRADES.corr() ** 2))
    close(
        fc.variable_distances(CATEGORIES),
        fc.variable_distances(CREDIT).loc[list(CATEGORIES), list(CATEGORIES)],
    )


def changed(value, mirror=True, column="Rome"):
    matrix = ROADS.astype(float)
    matrix.loc["Paris", column] = value
    if mirror:
        matrix.loc[column, "Paris"] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (changed(1, mirror=False), ["symmetric", "Paris", "Rome"]),
        (changed(np.nan), ["finite", "Paris", "Rome"]),
        (changed(np.inf), ["finite", "Paris"]),
        (changed(-1), ["negative", "Paris"]),
        (changed(5, column="Paris"), ["diagonal", "similarity_to_distance"]),
        (GRADES, ["square", "fc.distances"]),
        (ROADS.reset_index(), ["city", "set_index"]),
        (ROADS.rename(columns={"Rome": "Roma"}), ["Rome", "Roma"]),
        (np.broadcast_to(0.0, (20_000, 20_000)), ["10,000"]),
        (pd.DataFrame(), ["empty"]),
        ([[0]], ["2 rows"]),
    ],
)
def test_a_faulty_matrix_is_refused_by_every_method(matrix, words):
    for method in (
        fc.mds,
        lambda d: fc.hclust(d, precomputed=True),
        lambda d: fc.pam(d, 2, precomputed=True),
    ):
        with refused(*words):
            method(matrix)


def test_a_matrix_is_read_by_its_labels():
    expected = fc.mds(ROADS).rows.coord
    numbered = ROADS.set_axis(range(1, 22)).set_axis([str(k) for k in range(1, 22)], axis=1)
    rounded = ROADS + 1e-9 * np.tri(21)
    for matrix in (ROADS.iloc[:, ::-1], ROADS.to_numpy(), ROADS.astype("Int64"), numbered, rounded):
        close(fc.mds(matrix).rows.coord, expected)
    assert fc.mds(ROADS.reset_index(drop=True)).rows.coord.index.equals(ROADS.index)
