"""Classical scaling, against R and against PCA."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist, squareform
from support import AWKWARD_LABELS, close, close_up_to_signs, load, reference, refused, shown_texts

import factorial_course as fc
from factorial_course.methods.distances import spectrum
from factorial_course.methods.distances.torgerson import double_centre

R = reference("distances")
ROADS, CITIES = load("road_distances"), load("temperatures")
RESULT = fc.mds(ROADS)


def non_null(values):
    return [value for value in values if abs(value) > 1e-3]


def test_against_cmdscale():
    close(21 * RESULT.eigenvalues["eigenvalue"], non_null(R["eigenvalues"]))
    close_up_to_signs(RESULT.rows.coord, R["points"])
    close(RESULT.eigenvalues.loc["F5", "cumulative"], 100 * R["fit"])
    assert not RESULT.euclidean and "9 negative eigenvalues" in repr(RESULT)
    close(fc.mds(ROADS, n_components=None).rows.cos2.sum(axis=1), 1)


def test_weights_against_ade4():
    result = fc.mds(ROADS, weights=np.arange(1, 22), n_components=3)
    close_up_to_signs(result.rows.coord, R["weighted"]["points"])
    close(result.eigenvalues.query("eigenvalue > 0")["eigenvalue"], R["weighted"]["eigenvalues"])


def test_double_centring_with_unequal_weights_needs_the_transpose():
    """The course's proposition 7.3 prints HAH, which is right only for equal weights."""
    weights, points = np.arange(1, 31) / 465, CITIES.to_numpy()
    halves, centring = -cdist(points, points, "sqeuclidean") / 2, np.eye(30) - weights
    centred = centring @ points
    close(centring @ halves @ centring.T, centred @ centred.T)
    close(double_centre(cdist(points, points), weights), centred @ centred.T)
    assert not np.allclose(centring @ halves @ centring, centred @ centred.T, atol=1)


def test_corrections_against_r():
    result = fc.mds(ROADS, correction="cailliez")
    close(result.constant, R["cailliez"]["constant"])
    close_up_to_signs(result.rows.coord, R["cailliez"]["points"])
    other = fc.mds(ROADS, correction="lingoes", n_components=3)
    close_up_to_signs(other.rows.coord, R["lingoes"])
    assert result.euclidean and other.euclidean
    assert fc.mds(fc.distances(CITIES), correction="cailliez").constant == 0


def test_mds_of_euclidean_distances_is_pca():
    options = {"weights": np.arange(30.0), "sup_rows": ["Brest", "Nice"]}
    ours, theirs = fc.mds(fc.distances(CITIES), **options), fc.pca(CITIES, scale=False, **options)
    close(ours.eigenvalues, theirs.eigenvalues)
    for name in ("rows", "sup_rows"):
        mine, other = getattr(ours, name), getattr(theirs, name)
        close_up_to_signs(mine.coord, other.coord)
        assert set(dir(mine)) == set(dir(other))
        for table in set(dir(other)) - {"coord"}:
            close(getattr(mine, table), getattr(other, table))


def test_a_centre_too_near_to_three_points():
    result = fc.mds([[0, 1, 1, 1], [1, 0, 2, 2], [1, 2, 0, 2], [1, 2, 2, 0]])
    close(4 * result.eigenvalues["eigenvalue"], [2, 2, -0.25])
    close(result.rows.cos2.sum(axis=1), [0, 1, 1, 1])
    assert "equal eigenvalues" in repr(result) and "1 negative eigenvalue" in repr(result)
    with refused("F3", "negative"):
        fc.plot.rows(result, axes=(1, 3))


@pytest.mark.parametrize("correction", [None, "lingoes", "cailliez"])
def test_copies_of_a_point(correction):
    counts = 1 + np.arange(21) % 3
    again = np.repeat(range(21), counts)
    result = fc.mds(ROADS, counts=counts, correction=correction)
    repeated = fc.mds(ROADS.iloc[again, again], correction=correction)
    close(result.eigenvalues, repeated.eigenvalues)
    close(result.rows.coord.iloc[again], repeated.rows.coord, 1e-6)
    close(result.transform(ROADS.loc["Rome"]), result.rows.coord.loc[["Rome"]])

    order = [*ROADS.index, "Rome"]
    twin = ROADS.loc[order, order].to_numpy()
    found = fc.mds(twin, sup_rows=21, weights=[*counts, 0], correction=correction)
    close(found.sup_rows.coord, result.rows.coord.loc[["Rome"]])
    close(found.sup_rows.cos2, result.rows.cos2.loc[["Rome"]])


def test_new_points():
    flipped = RESULT.flip(2)
    close(flipped.transform(ROADS.iloc[:, ::-1].assign(note="x")), flipped.rows.coord)
    close(flipped.rows.coord["F2"], -RESULT.rows.coord["F2"])
    with refused("Rome"):
        RESULT.transform(ROADS.drop(columns="Rome"))
    with refused("negative", "Athens"):
        RESULT.transform(-ROADS)
    twice = fc.distances(pd.DataFrame({"x": [0, 1, 4]}, index=list("aba")))
    close(fc.mds(twice).transform([2, 1, 2]), [[2 - 5 / 3]])
    with refused("share a label"):
        fc.mds(twice).transform(twice)


def test_order_of_the_points_and_later_changes_do_not_matter():
    shuffled = ROADS.sample(frac=1, random_state=0).astype(float)
    result = fc.mds(shuffled)
    shuffled.iloc[:, :] = 0
    close(pickle.loads(pickle.dumps(result)).rows.coord.loc[ROADS.index], RESULT.rows.coord)
    close(result.data.loc[ROADS.index, ROADS.index], ROADS)


def test_refusals():
    for options, words in [
        ({"n_components": 0}, ["n_components"]),
        ({"correction": "caillez"}, ["cailliez"]),
        ({"weights": "Rome"}, ["one value for each point"]),
        ({"sup_rows": "Pari"}, ["Paris"]),
    ]:
        with refused(*words):
            fc.mds(ROADS, **options)
    with refused("all 0"):
        fc.mds(np.zeros((3, 3)))
    with refused("0 and 1", "distance 0"):
        fc.mds([[0, 0, 1], [0, 0, 5], [1, 5, 0]], correction="lingoes")


def large(kind):
    generator, n = np.random.default_rng(1), 560
    if kind == "ring":  # every eigenvalue is double
        steps = np.abs(np.arange(n)[:, None] - np.arange(n))
        return np.minimum(steps, n - steps)
    values = generator.normal(size=(n, 600 if kind == "full rank" else 8))
    matrix = cdist(values, values, "cityblock" if kind == "manhattan" else "euclidean")
    if kind == "one error":
        matrix[3, 4] = matrix[4, 3] = 1.001 * matrix[3, 4]
    return matrix


@pytest.mark.parametrize("kind", ["flat", "full rank", "manhattan", "one error", "ring"])
def test_a_large_matrix_gives_the_same_answers_without_its_whole_spectrum(kind, monkeypatch):
    matrix, weights = large(kind), None if kind == "ring" else 1 + np.arange(560) % 4
    whole = fc.mds(matrix, weights=weights, n_components=None)
    with monkeypatch.context() as patch:
        patch.setattr(np.linalg, "eigh", small_only(np.linalg.eigh))
        result = fc.mds(matrix, weights=weights, n_components=4).flip(1)
        assert result.euclidean == whole.euclidean == fc.is_euclidean(matrix)
        assert result.euclidean == (kind in ("flat", "full rank"))
        assert "Eigenvalues" in repr(result)
        title = fc.plot.rows(result).get_xlabel()
        assert "20,000 of" in fc.plot.shepard(result).get_xlabel()
    share = whole.eigenvalues.loc["F1", "percent"]
    assert f"{share:.1f} %" in title if result.euclidean else "eigenvalue" in title
    close(pdist(result.rows.coord), pdist(whole.rows.coord.iloc[:, :4]), 1e-7)
    close(result.rows.cos2.sum(axis=1), whole.rows.cos2.iloc[:, :4].sum(axis=1), 1e-7)
    close(result.eigenvalues, whole.eigenvalues)
    if kind != "ring":
        close(result.flip(1).rows.coord, whole.rows.coord.iloc[:, :4], 1e-7)


def small_only(function):
    def checked(matrix):
        assert len(matrix) <= spectrum.SMALL
        return function(matrix)

    return checked


def test_figures():
    given, shown = fc.plot.shepard(RESULT).lines[-1].get_data()
    close(given, squareform(ROADS))
    close(shown, pdist(RESULT.rows.coord[["F1", "F2"]]))
    line = fc.mds(fc.distances(pd.DataFrame({"x": [0, 1, 3, 7, 12, 20]}, index=AWKWARD_LABELS)))
    assert {text.get_text() for text in shown_texts(fc.plot.rows(line))} == set(AWKWARD_LABELS)
    assert fc.plot.shepard(line).get_ylabel() == "Distance on the first axis"
    with refused("mds"):
        fc.plot.shepard(fc.pca(CITIES))
