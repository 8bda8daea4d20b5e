"""Inputs that break other tools, for cca and pls alike, and their figures."""

import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

GRADES = load("grades")
X, Y = GRADES[["MATH", "PHYS"]], GRADES[["FRAN", "ANGL"]]
pytestmark = pytest.mark.parametrize("method", [fc.cca, fc.pls])


def test_new_rows_project_alone_and_by_name(method):
    result = method(X, Y)
    close(result.transform(X.loc["anni"]), result.rows.coord.loc[["anni"]])
    close(result.transform(GRADES.iloc[:, ::-1]), result.rows.coord)
    with refused("PHYS"):
        result.transform(X[["MATH"]])


def test_supplementary_copies_land_on_their_originals(method):
    data = pd.concat([GRADES, GRADES.loc[["jean"]].rename({"jean": "twin"})])
    x = data[X.columns].assign(w=[*range(1, 10), np.nan], club=list("abbbbbbbbb"))
    y = data[Y.columns].assign(copy=data["FRAN"], w=1)
    result = method(x, y, weights="w", sup_rows="twin", sup_columns=["copy", "club"])
    close(result.sup_rows.coord, result.rows.coord.loc[["jean"]])
    close(result.sup_categories.coord.loc["club=a"], result.rows.coord.loc["jean"])
    close(result.sup_columns.cor, result.columns.cor.loc[["FRAN"]])


def test_tables_are_aligned_on_labels(method):
    expected = method(X, Y).rows.coord
    close(method(X, Y[::-1]).rows.coord, expected)
    close(method(X[::-1].iloc[:, ::-1], Y.iloc[:, ::-1]).rows.coord[::-1], expected)
    with refused("jean", "john"):
        method(X, Y.rename({"jean": "john"}))
    with refused("9 rows", "8"):
        method(X, Y[1:].to_numpy())


def test_any_labels_and_kinds_of_number_work(method):
    expected, repeats = method(X, Y).rows.coord, list("abaabcabc")
    for x, y in [
        (X.to_numpy(), Y.to_numpy()),
        (X.to_numpy(), Y),
        (X.set_axis(repeats), Y.set_axis(repeats)),
        (X.astype("Float64"), (2 * Y).astype(int).astype("int64[pyarrow]")),
        (X + 1e9, Y * [1e-6, 1e6]),
    ]:
        result = method(x, y)
        close(result.rows.coord, expected, 1e-6)
        close(result.transform(x), expected, 1e-6)


def test_categories_keep_their_table_and_unused_ones_do_not_count(method):
    answers = pd.Categorical(["yes", "no", "no"] * 3, ["yes", "maybe", "no"])
    result = method(X.assign(a=answers), Y.assign(a=[1, 1, 2] * 3), categorical="a")
    expected = ["MATH", "PHYS", "x.a=yes", "x.a=no", "FRAN", "ANGL", "y.a=1", "y.a=2"]
    assert result.columns.cor.index.tolist() == expected


def test_a_gap_in_one_table_drops_the_row_from_both(method):
    y = Y.copy()
    y.loc["jean", "FRAN"] = np.nan
    with refused(r"'FRAN' \(1\)", "missing="):
        method(X, y)
    result = method(X, y, missing="drop")
    close(result.rows.coord, method(X[1:], Y[1:]).rows.coord)
    assert "Dropped 1 row" in repr(result)


@pytest.mark.parametrize(
    ("x", "y", "options", "words"),
    [
        (X, Y.assign(flat=0.1), {}, "Constant.*flat"),
        (X, Y.assign(FRAN=np.inf), {}, "Infinite.*FRAN"),
        (X, ["a"] * 9, {}, "y are alike"),
        (X[:0], Y[:0], {}, "empty"),
        (X[:1], Y[:1], {}, "at least 2 rows"),
        (X, Y, {"n_components": 0}, "n_components"),
        (X, Y, {"sup_columns": Y.columns}, "No column of y"),
        (X, Y, {"sup_columns": "FRANC"}, "Did you mean 'FRAN'"),
        (X, Y, {"weight": 1}, "Did you mean 'weights'"),
        (np.arange(3001), np.arange(3001).astype(str), {}, "3,001 categories"),
    ],
)
def test_nonsense_is_refused_with_a_remedy(method, x, y, options, words):
    with refused(words):
        method(x, y, **options)


@pytest.mark.parametrize("n_components", [1, 2])
def test_every_view_draws(method, n_components):
    result = method(X, Y, n_components=n_components, sup_rows="jean")
    for view in views(result).values():
        ax = getattr(fc.plot, view.function)(result, **view.fixed)
        assert ax.has_data() and ax.get_xlabel()


def test_the_circle_shows_both_tables_as_typed(method):
    crabs = load("crabs").iloc[:, 2:].assign(more=np.arange(200)).set_axis(AWKWARD_LABELS, axis=1)
    result = method(crabs.iloc[:, :3], crabs.iloc[:, 3:])
    ax = fc.plot.two_set_circle(result)
    places = {text.get_text(): text.xy for text in shown_texts(ax)}
    close([places[label] for label in AWKWARD_LABELS], result.columns.cor[["F1", "F2"]])
    assert overlaps(ax) == 0
    with refused("cca or pls"):
        fc.plot.two_set_circle(fc.pca(GRADES))


def test_a_name_that_is_needed_for_a_shared_column_is_refused(method):
    x, y = (load("grades").iloc[:, k : k + 2] for k in (0, 2))
    with refused("'x.a'", "Rename"):
        method(x.set_axis(["a", "x.a"], axis=1), y.set_axis(["a", "b"], axis=1))
