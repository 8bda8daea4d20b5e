"""Clustering on inputs that break other tools, and its figures."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from support import AWKWARD_LABELS, close, load, refused

import factorial_course as fc
from factorial_course.plot.style import group_style
from factorial_course.plot.views import views

GRADES, IRIS, ROADS = load("grades"), load("iris"), load("road_distances")
EVENTS = load("decathlon").iloc[:, :10]
METHODS = {
    "hclust": lambda data, k, **options: fc.hclust(data, **options).cut(k),
    "kmeans": fc.kmeans,
    "pam": fc.pam,
    "hcpc": lambda data, k, scale=False, **options: fc.hcpc(
        fc.pca(data, scale=scale, **options), k
    ),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


@every_method
def test_a_square_is_cut_into_exactly_k_clusters(method):
    square = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    for k in (1, 2, 3, 4):
        assert sorted(set(method(square, k).labels)) == list(range(1, k + 1))
    for k in (0, 5, 2.5):
        with refused("k must be", "from 1 to 4"):
            method(square, k)


def test_automatic_cuts_of_tiny_tables():
    assert fc.hcpc(fc.pca(GRADES.iloc[:4])).suggested_k == 2
    assert fc.hcpc(fc.pca(GRADES.iloc[:2])).labels.nunique() == 2
    patterns = pd.DataFrame({"a": list("xy") * 2000, "b": list("uuvv") * 1000})
    assert fc.hcpc(fc.mca(patterns)).clusters["size"].tolist() == [1000] * 4


@pytest.mark.parametrize("name", ["kmeans", "pam", "hcpc"])
def test_more_clusters_than_different_rows(name):
    with refused("2"):
        METHODS[name]([[0.1], [0.1], [0.7], [0.7]], 3)


@every_method
def test_gaps_constants_and_text(method):
    gappy = GRADES.mask(GRADES == 14.5)
    with refused("Missing", "MATH"):
        method(gappy, 2)
    result = method(gappy, 2, missing="drop")
    assert "Dropped" in repr(result) and result.labels.index.equals(gappy.dropna().index)
    with refused("Infinite"):
        method(GRADES.assign(MATH=np.inf), 2)
    with refused("Constant", "MATH"):
        method(GRADES.assign(MATH=1), 2, scale=True)
    with refused("Species", "sup_columns"):
        method(IRIS, 2)
    for table, words in (
        (GRADES.iloc[:0], "empty"),
        (GRADES.iloc[:1], "2 rows"),
        (0 * GRADES, "alike"),
    ):
        with refused(words):
            method(table, 1)
    with pytest.warns(fc.DataWarning, match="precomputed=True"):
        method(ROADS, 2)


@every_method
def test_units_labels_and_weights(method):
    expected = method(GRADES, 3, scale=True)
    stretched = method(GRADES * [1e-6, 1e6, 1, 1] + [0, 0, 1e9, 0], 3, scale=True)
    assert stretched.labels.equals(expected.labels)
    close(method(GRADES + 1e9, 3).r2, method(GRADES, 3).r2, 1e-6)
    for table in (GRADES.to_numpy(), GRADES.set_axis(list("abaabcdef")), GRADES.astype("Float64")):
        close(method(table, 3, scale=True).r2, expected.r2)
    weights = pd.Series(np.arange(1.0, 10), GRADES.index)
    close(method(GRADES, 3, weights=weights[::-1] / 7).r2, method(GRADES, 3, weights=weights).r2)
    with refused("jean"):
        method(GRADES, 3, weights=weights.iloc[1:])


@every_method
def test_a_row_of_weight_0_has_no_say(method):
    far = pd.concat([GRADES, 5 * GRADES.loc[["moni"]].rename({"moni": "far"})])
    result = method(far, 3, weights=[1] * 9 + [0])
    assert result.labels.iloc[:9].tolist() == method(GRADES, 3).labels.tolist()
    assert result.labels["far"] == result.labels["moni"] and "weight 0" in repr(result)


@every_method
def test_the_order_of_rows_and_the_global_seed(method):
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    grid = pd.DataFrame(np.indices((5, 5)).reshape(2, -1).T * [1, 2])  # full of equal distances
    result = pickle.loads(pickle.dumps(method(grid, 4)))
    assert result.labels.equals(method(grid, 4).labels)
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002
    if method in (METHODS["hclust"], fc.pam):
        assert (
            method(grid.sample(frac=1, random_state=0), 4).labels.sort_index().equals(result.labels)
        )


def test_work_on_all_pairs_is_refused_before_it_starts():
    tall = np.arange(50_000.0)[:, None]
    for call, remedy in [
        (lambda: fc.hclust(tall), "hcpc"),
        (lambda: fc.pam(tall, 2), "kmeans"),
        (lambda: fc.kmeans(tall, 2, method="diday"), "forgy"),
        (lambda: fc.silhouettes(tall, tall[:, 0] > 9), "sample"),
        (lambda: fc.varclus(tall[:6000].reshape(2, -1)), "fewer columns"),
    ]:
        with refused("limited to", remedy):
            call()


def test_misuse_is_explained():
    with refused("one row for each of the 2 centres"):
        fc.kmeans([[0, 1], [1, 1], [4, 2]], 2, start=[[1], [1, 2]])
    tree = fc.hclust(GRADES)
    for call, words in [
        (lambda: fc.hclust(GRADES, linkage="wart"), ["'ward'"]),
        (lambda: fc.hclust(ROADS, precomputed=True, scale=True), ["scale", "distances"]),
        (lambda: fc.hclust(fc.pca(GRADES)), ["hcpc"]),
        (lambda: fc.hcpc(GRADES), ["fc.pca"]),
        (lambda: tree.cut(), ["height="]),
        (lambda: fc.kmeans(GRADES, 2, start=["jean", "moni"]), ["data.loc"]),
        (lambda: fc.kmeans(GRADES, 2).predict(GRADES.drop(columns="MATH")), ["MATH"]),
        (lambda: fc.silhouettes(tree), ["cut"]),
        (lambda: fc.silhouettes(tree.cut(1)), ["two groups"]),
        (lambda: fc.silhouettes(tree.cut(2), scale=True), ["scale"]),
        (lambda: fc.describe_groups(tree.cut(1)), ["one group"]),
        (lambda: fc.describe_groups(IRIS, "species"), ["'Species'"]),
        (lambda: fc.varclus(IRIS), ["Species", "variable_distances"]),
        (lambda: fc.varclus(GRADES.assign(MATH=1)), ["Constant"]),
        (lambda: fc.plot.dendrogram(fc.pam(GRADES, 2)), ["hclust"]),
        (lambda: fc.plot.dendrogram(tree.cut(2), k=3), ["already cut"]),
    ]:
        with refused(*words):
            call()


@pytest.mark.parametrize("method", ["forgy", "macqueen", "diday"])
def test_an_empty_cluster_is_refilled_and_an_unfinished_run_warns(method):
    assert fc.kmeans(GRADES, 3, method=method, start=np.zeros((3, 4))).labels.nunique() == 3
    with pytest.warns(fc.DataWarning, match="max_iter"):
        result = fc.kmeans(EVENTS, 4, method=method, start=EVENTS.iloc[:4], max_iter=1)
    assert not result.converged and "still moving" in repr(result)


def test_groups_with_awkward_columns():
    table = pd.DataFrame({"a": ["yes", "no"] * 4, "b": ["yes"] * 3 + ["no"] * 5, 7: range(8)})
    groups = pd.Series(pd.Categorical(list("xxxxyyyz"), categories=list("wxyz")))
    found = fc.describe_groups(table.assign(flat=1, same="s"), groups[::-1], alpha=1)
    assert found.sizes.to_dict() == {"x": 4, "y": 3, "z": 1}
    assert set(found.categories.loc["x"].index) == {"a=yes", "a=no", "b=yes", "b=no", "same=s"}
    close(found.numeric.xs("flat", level="name")["v_test"], 0)
    close(found.categories.xs("same=s", level="name")["v_test"], 0)
    assert fc.describe_groups(table, groups, alpha=0).numeric.empty
    assert "Description" in repr(fc.describe_groups(table, groups, alpha=0))
    assert fc.silhouettes(table[[7]], groups).rows["width"][7] == 0


def test_row_labels_of_several_levels():
    table = GRADES.set_axis(pd.MultiIndex.from_product([list("abc"), [1, 2, 3]]))
    for rows in (fc.pam(table, 2).medoids, fc.kmeans(table, 2, method="diday").kernels):
        assert set(rows) < set(table.index)
    assert len(fc.plot.dendrogram(fc.hclust(table)).get_xticklabels()) == 9


def test_varclus_of_one_column_or_of_copies():
    assert fc.varclus(GRADES[["MATH"]]).labels.tolist() == [1]
    copies = pd.DataFrame(dict.fromkeys("abc", GRADES["MATH"]))
    assert [fc.varclus(copies, k).labels.nunique() for k in (None, 2, 3)] == [1, 2, 3]


def test_a_row_that_consolidation_moves_has_one_colour_everywhere():
    result = fc.hcpc(fc.pca(EVENTS), 4)
    assert len(result.moved) and result.tree_labels.equals(result.tree.cut(4).labels)
    expected = {name: group_style(label - 1)[0].lower() for name, label in result.labels.items()}
    ticks = fc.plot.dendrogram(result).get_xticklabels()
    assert {t.get_text()[2:] for t in ticks if t.get_text()[0] == "*"} == set(result.moved)
    for texts in (ticks, fc.plot.cluster_map(result).texts[1:]):
        assert {t.get_text().removeprefix("* "): to_hex(t.get_color()) for t in texts} == expected


def test_a_dendrogram_draws_the_heights_and_keeps_labels_as_typed():
    tree = fc.hclust(pd.DataFrame({"x": [0, 1, 3, 7, 12, 20]}, index=AWKWARD_LABELS))
    ax = fc.plot.dendrogram(tree, k=2)
    close(np.unique([line[-1, 1] for line in ax.collections[0].get_segments()]), tree.heights)
    for texts in (ax.get_xticklabels(), fc.plot.silhouette(tree.cut(2)).get_yticklabels()):
        assert {text.get_text() for text in texts} == set(AWKWARD_LABELS)
        assert not any(text.get_parse_math() for text in texts)
    top = fc.plot.dendrogram(fc.hclust(IRIS, sup_columns="Species"), max_leaves=5)
    assert sum(int(text.get_text().strip("()")) for text in top.get_xticklabels()) == 150


def test_every_view_draws():
    tree = fc.hclust(ROADS, precomputed=True, linkage="average")
    for result in (
        fc.mds(ROADS),
        tree,
        tree.cut(3),
        fc.kmeans(GRADES[["MATH"]], 2),
        fc.hcpc(fc.pca(IRIS, sup_columns="Species"), preclusters=20),
        fc.silhouettes(IRIS, "Species"),
        fc.describe_groups(IRIS, "Species"),
        fc.varclus(EVENTS),
    ):
        assert result._summary().title in result._repr_html_()
        for view in views(result).values():
            assert getattr(fc.plot, view.function)(result, **view.fixed).has_data()
            plt.close("all")
