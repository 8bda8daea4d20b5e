"""What fc.course.drag checks and hands to its scripts. tests/browser/test_dragging.py runs them."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from support import load, refused

import factorial_course as fc

IRIS = load("iris")
TWO, THREE, SPECIES = IRIS.iloc[:, :2], IRIS.iloc[:, :3], IRIS["Species"]


def scene(figure):
    return json.loads(re.search('<script type="application/json">(.*?)</script>', figure.html)[1])


@pytest.mark.parametrize(
    ("kind", "table", "options", "message"),
    [
        ("axes", TWO, {}, "Did you mean 'axis'"),
        ("axis", THREE, {}, "needs 2 numeric columns, and the table has 3"),
        ("cloud", TWO, {}, "needs 3 numeric columns"),
        ("axis", IRIS.iloc[:, 3:], {}, "categorical: 'Species'"),
        ("axis", TWO[:2], {}, "at least 3 rows"),
        ("axis", np.arange(8000.0).reshape(-1, 2), {}, "Draw a sample"),
        ("axis", TWO.assign(**{"Sepal.Width": 1.0}), {}, "Constant"),
        ("axis", TWO.mask(TWO > 7.8), {}, "Missing values"),
        ("axis", TWO, {"k": 3}, 'option of "kmeans"'),
        ("kmeans", TWO, {"groups": SPECIES}, 'option of "groups"'),
        ("kmeans", TWO, {"k": 9}, "from 2 to 8"),
        ("kmeans", np.array([[0, 0], [1, 1]] * 3), {}, "from 2 to 2"),
        ("groups", TWO, {}, "groups is needed"),
        ("groups", TWO, {"groups": ["a"] * 150}, "2 to 8 groups, and there are 1"),
        ("groups", TWO, {"groups": np.arange(150) % 9}, "2 to 8 groups, and there are 9"),
        (
            "groups",
            TWO.assign(**{"Sepal.Width": 2 * TWO.iloc[:, 0]}),
            {"groups": SPECIES},
            "collin",
        ),
    ],
)
def test_a_table_of_the_wrong_shape_is_refused(kind, table, options, message):
    with refused(message):
        fc.course.drag(kind, table, **options)


def test_dropped_rows_are_reported_and_groups_follow_their_rows():
    holed = TWO.mask(TWO < 2.1)
    figure = fc.course.drag("groups", holed, groups=SPECIES[::-1], missing="drop")
    assert "Dropped 1 row" in figure.html
    data = scene(figure)
    names = [data["groups"][code]["name"] for code in data["codes"]]
    assert names == SPECIES[holed.dropna().index].tolist()


def test_the_best_plane_of_scaled_columns_is_that_of_the_pca():
    data = scene(fc.course.drag("cloud", THREE, scale=True))
    coordinates = np.array(data["points"]) @ np.array(data["axes"]).T
    np.testing.assert_allclose(abs(coordinates), abs(fc.pca(THREE).rows.coord), atol=1e-9)


def test_no_name_becomes_markup_or_a_formula():
    names = ["</script><b>", r"$\nope$", "<!--"]
    table = pd.DataFrame(np.eye(3) * [1, 2, 3], names, names)
    figure = fc.course.drag("cloud", table, groups=names)
    assert "<b>" not in figure.body and "<!--" not in figure.body
    assert scene(figure)["rows"] == scene(figure)["columns"] == names


def test_the_largest_table_makes_a_light_figure():
    table = np.random.default_rng(0).normal(size=(2000, 2))
    assert len(fc.course.drag("axis", table).html) < 500_000
