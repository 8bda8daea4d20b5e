"""Clustering, against R and against identities."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import close, load, original, reference

import factorial_course as fc

R = reference("clusters")
ROADS, CITIES, EVENTS = load("road_distances"), load("temperatures"), load("decathlon").iloc[:, :10]
LINKAGES = ["ward", "single", "complete", "average", "centroid"]
COUNTS = 1 + np.arange(41) % 4
AGAIN = np.repeat(range(41), COUNTS)


def same_partition(ours, theirs):
    assert (
        pd.factorize(np.asarray(ours))[0].tolist() == pd.factorize(np.asarray(theirs))[0].tolist()
    )


@pytest.mark.parametrize(
    ("name", "linkage"), [(name, linkage) for name in ("roads", "events") for linkage in R[name]]
)
def test_trees_against_hclust(name, linkage):
    data = ROADS if name == "roads" else EVENTS
    tree, theirs = fc.hclust(data, linkage=linkage, precomputed=name == "roads"), R[name][linkage]
    heights = np.sqrt(2 * len(data) * tree.heights) if linkage == "ward" else tree.heights
    close(heights, theirs["heights"])
    same_partition(tree.cut(4).labels, theirs["cut"])


def test_wards_heights_sum_to_the_inertia():
    close(fc.hclust([[0], [1], [4]]).heights, [1 / 6, 49 / 18])
    weights = np.sqrt(np.arange(41))
    close(fc.hclust(EVENTS, scale=True, weights=weights).heights.sum(), 10)
    close(fc.hclust(EVENTS).heights.sum(), EVENTS.var(ddof=0).sum())


@pytest.mark.parametrize("linkage", LINKAGES)
def test_a_weighted_tree_is_that_of_the_repeated_rows_and_of_the_distances(linkage):
    tree = fc.hclust(EVENTS, linkage=linkage, counts=COUNTS)
    repeated = fc.hclust(EVENTS.iloc[AGAIN], linkage=linkage)
    blind = fc.hclust(fc.distances(EVENTS), linkage=linkage, precomputed=True, weights=7 * COUNTS)
    for other in (repeated, blind):
        close(tree.heights, other.heights.iloc[-40:])
        close(tree.partial_r2, other.partial_r2.iloc[-40:])
    assert tree.cut(5).labels.iloc[AGAIN].equals(repeated.cut(5).labels)
    close(tree.cut(5).clusters, repeated.cut(5).clusters)
    close(tree.cut(5).clusters["inertia"], blind.cut(5).clusters["inertia"])
    close([tree.cut(k).r2 for k in range(40, 0, -1)], tree.merges["r2"])


def test_a_cut_by_height_and_an_inversion():
    tree = fc.hclust([[0], [1], [4]], linkage="single")
    assert [len(tree.cut(height=h).clusters) for h in (0.5, 1, 2.9, 3)] == [3, 2, 2, 1]
    assert tree.merges[["left", "right"]].to_numpy().tolist() == [["0", "1"], ["merge 1", "2"]]
    triangle = fc.hclust([[0, 0], [2, 0], [1, 1.9]], linkage="centroid")
    close(triangle.heights, [2, 1.9])
    assert "lower" in triangle.notes[0] and len(triangle.cut(height=1.95).clusters) == 3


@pytest.mark.parametrize(("name", "k"), [("roads", 5), ("events", 4)])
def test_pam_and_silhouettes_against_r(name, k):
    data, theirs = ROADS if name == "roads" else EVENTS, R["pam"][name]
    result = fc.pam(data, k, precomputed=name == "roads")
    close(result.cost, theirs["cost"])
    same_partition(result.labels, theirs["labels"])
    # Either row of a cluster of two is its medoid.
    medoids = result.medoids[result.clusters["size"] != 2]
    assert set(medoids) <= set(data.index[np.array(theirs["medoids"]) - 1])
    close(fc.silhouettes(result).rows["width"], theirs["widths"])
    found = fc.silhouettes(data, theirs["labels"], precomputed=name == "roads")
    close(found.mean, np.mean(theirs["widths"]))


@pytest.mark.parametrize("method", ["forgy", "macqueen"])
def test_moving_centres_against_r(method):
    result = fc.kmeans(EVENTS, 4, method=method, start=EVENTS.iloc[:4])
    same_partition(result.labels, R["kmeans"][method]["labels"])
    close(result.within, R["kmeans"][method]["within"])
    close(result.history["criterion"].iloc[-1], result.within)
    close(result.centres, EVENTS.groupby(result.labels).mean())


@pytest.mark.parametrize("method", ["forgy", "macqueen", "diday"])
def test_the_history_of_a_run(method):
    result = fc.kmeans(EVENTS, 4, method=method, scale=True, start="random")
    history, labels = result.history, result.label_history
    assert result.converged and (np.diff(history["criterion"].iloc[1:]) <= 1e-12).all()
    close(history["criterion"].iloc[-1], result.restarts["criterion"].min())
    close(history["moved"].iloc[1:], (labels.diff(axis=1).iloc[:, 1:] != 0).sum())
    close(labels.iloc[:, -1], result.labels)
    assert set(result.centre_history.loc[0, "100m"].round(9)) <= set(EVENTS["100m"])
    assert result.predict(EVENTS).equals(result.labels)
    assert (result.labels.groupby(result.strong_forms).nunique() == 1).all()


def test_strong_forms_are_the_groups_that_every_run_keeps():
    blobs = np.repeat([[0, 0], [0, 9], [9, 0], [9, 9]], [8, 7, 6, 5], axis=0)
    blobs = blobs + np.random.default_rng(0).normal(size=blobs.shape) / 100
    result = fc.kmeans(blobs, 3, n_starts=30)
    assert result.strong_forms.tolist() == [1] * 8 + [2] * 7 + [3] * 6 + [4] * 5


def test_kernels_resist_an_outlier():
    line = pd.DataFrame({"x": [0, 1, 2, 3, 4, 10, 11, 12, 13, 60]})
    result = fc.kmeans(line, 2, method="diday", start=[[0], [14]])
    assert result.clusters["size"].tolist() == [5, 5]
    assert result.kernels.tolist() == [1, 2, 3, 6, 7, 8]
    assert fc.kmeans(line, 2, start=[[0], [14]]).clusters["size"].tolist() == [9, 1]


@pytest.mark.parametrize(
    "method",
    [
        lambda data, **options: fc.kmeans(data, 4, scale=True, **options),
        lambda data, **options: fc.kmeans(data, 4, method="diday", **options),
        lambda data, **options: fc.pam(data, 4, scale=True, **options),
        lambda data, **options: fc.hcpc(fc.pca(data, **options)),
    ],
)
def test_counts_equal_repeated_rows(method):
    counted, repeated = method(EVENTS, counts=COUNTS), method(EVENTS.iloc[AGAIN])
    assert counted.labels.iloc[AGAIN].equals(repeated.labels)
    close(counted.centres, repeated.centres)
    close(fc.silhouettes(counted).clusters, fc.silhouettes(repeated).clusters)
    close(fc.describe_groups(counted).numeric, fc.describe_groups(repeated).numeric)


@pytest.mark.parametrize("name", R["hcpc"])
def test_hcpc_against_factominer(name):
    axes = fc.ca(load("ridership")) if name == "ca" else fc.pca(CITIES, scale=name == "scaled")
    result, theirs = fc.hcpc(axes), R["hcpc"][name]
    assert result.suggested_k == theirs["k"]
    close(result.tree.heights.iloc[:-9:-1], theirs["heights"])
    same_partition(result.tree_labels, theirs["labels"])
    assert result.within <= fc.hcpc(axes, consolidate=False).within + 1e-12


def test_hcpc_takes_any_result():
    wine, tea, iris = load("wine"), load("tea"), load("iris")
    blocks = fc.datasets.blocks("wine")
    for axes in (
        fc.mca(tea.iloc[:, :6]),
        fc.famd(iris),
        fc.afd(iris, "Species"),
        fc.between(fc.pca(iris, sup_columns="Species"), "Species"),
        fc.mds(ROADS),
        fc.mfa(wine.iloc[:, 2:], blocks),
        fc.varimax(fc.pca(wine[blocks["taste"]])),
    ):
        result = fc.hcpc(axes, 3)
        assert result.labels.index.equals(axes.rows.coord.index)
        close(result.centres, axes.rows.coord.groupby(result.labels).mean())
        assert len(fc.describe_groups(result).typical.loc[1]) >= 1
        assert len(fc.plot.cluster_map(result, labels=False).patches) == 3


def test_the_clusters_of_a_ca_are_described_by_their_profiles():
    counts = load("ridership")
    result = fc.hcpc(fc.ca(counts), 3)
    totals = counts.groupby(result.labels).sum()
    found = fc.describe_groups(result, alpha=1).numeric["mean"].unstack()[counts.columns]
    close(found, 100 * totals.div(totals.sum(axis=1), axis=0))


def test_the_mixed_strategy_recovers_the_clusters_of_a_large_table():
    generator = np.random.default_rng(0)
    truth = generator.integers(4, size=20_000)
    axes = fc.pca(20 * np.eye(4)[truth] + generator.normal(size=(20_000, 4)))
    result = fc.hcpc(axes)
    assert result.suggested_k == 4 and len(result.tree.heights) == 299
    same_partition(result.labels, truth)
    assert "300 preclusters" in repr(result)
    close(result.tree.merges["r2"].iloc[-4], result.r2)


def test_describe_groups_against_catdes():
    credit = (
        load("credit").dropna().iloc[:400][["Job", "Age", "Income", "Home", "Records", "Status"]]
    )
    found, theirs = fc.describe_groups(credit, "Job", alpha=1), R["catdes"]
    close(found.eta2.sort_index(), theirs["eta2"])
    close(found.chi2.sort_index()[["p_value", "df"]], theirs["chi2"])
    numeric = ["v_test", "mean", "overall_mean", "std", "overall_std", "p_value"]
    close(found.numeric.sort_index()[numeric], theirs["numeric"])
    categories = ["of_category", "in_group", "overall", "p_value", "v_test"]
    close(found.categories.sort_index()[categories], theirs["categories"])
    kept = fc.describe_groups(credit, "Job").categories
    assert kept.equals(found.categories.query("p_value <= 0.05"))

    full = fc.famd(credit.drop(columns="Job"), n_components=None, min_share=0).rows.coord
    gaps = np.sqrt(np.square(full - full.groupby(credit["Job"]).transform("mean")).sum(axis=1))
    close(found.typical["distance"], gaps.groupby(credit["Job"]).nsmallest(5))
    close(found.typical["distance"], gaps[found.typical["row"]])


def test_v_tests_stay_finite_where_p_values_underflow():
    table = pd.DataFrame({"g": list("aabb"), "x": list("uvuv"), "n": [9000, 1000, 1000, 9000]})
    v_test = fc.describe_groups(table, "g", counts="n").categories["v_test"]
    law = stats.hypergeom(20_000, 10_000, 10_000)
    tail = np.logaddexp(law.logsf(9000), law.logpmf(9000) - np.log(2))
    close(stats.norm.logsf(v_test.abs()), tail)


def test_varclus_finds_blocks_of_correlated_columns():
    generator = np.random.default_rng(0)
    truth = np.repeat(range(3), [4, 3, 2])
    values = generator.normal(size=(300, 3))[:, truth] * (-1) ** np.arange(9)
    data = pd.DataFrame(values + generator.normal(size=values.shape) / 2, columns=list("abcdefghi"))
    result = fc.varclus(data)
    same_partition(result.labels, truth)
    for cluster, columns in result.labels.groupby(result.labels):
        alone = fc.pca(data[columns.index])
        values = alone.eigenvalues["eigenvalue"]
        close(result.clusters.loc[cluster, ["eigenvalue", "second"]], values.iloc[:2])
        close(result.components[cluster], alone.rows.coord["F1"] / np.sqrt(values["F1"]))
        close(result.columns.loc[columns.index, "r2_own"], alone.columns.cos2["F1"])
    assert fc.varclus(data.iloc[::-1, ::-1]).labels[data.columns].equals(result.labels)
    close(fc.varclus(data, 9).history["percent"].iloc[-1], 100)


def test_varclus_names_a_column_that_is_closer_to_another_cluster():
    numbers = fc.datasets.load("credit").dropna().select_dtypes("number")
    result = fc.varclus(numbers)
    nearest = numbers.apply(result.components.corrwith).abs().idxmax()
    assert numbers.columns[nearest != result.labels].tolist() == ["Debt"]
    assert result.notes[0].startswith("'Debt' is closer")
    assert not fc.varclus(numbers.drop(columns="Debt")).notes


def test_varclus_splits_the_cluster_that_its_rule_names():
    for split, k in zip(["share", "second"] * 3, [2, 2, 3, 3, 4, 4], strict=True):
        before, after = (fc.varclus(EVENTS, size, split=split) for size in (k, k + 1))
        found = before.clusters
        score = found["second"] if split == "second" else -found["eigenvalue"] / found["size"]
        assert after.labels.groupby(before.labels).nunique().idxmax() == score.idxmax()
    close(fc.varclus(EVENTS, counts=COUNTS).history, fc.varclus(EVENTS.iloc[AGAIN]).history)


def test_the_courses_road_distances():
    roads = fc.read_distances(original("mdsville.dat"))
    result = fc.mds(roads)
    assert len(roads) == 47 and not result.euclidean
    shown = fc.distances(result.rows.coord[["F1", "F2"]])
    assert np.corrcoef(shown.to_numpy().ravel(), roads.to_numpy().ravel())[0, 1] > 0.98
    tree = fc.hclust(roads, precomputed=True)
    close(tree.heights.sum(), result.eigenvalues["eigenvalue"].sum())
    # The course remarks that its five classes differ between the tree and PAM.
    crossed = pd.crosstab(tree.cut(5).labels, fc.pam(roads, 5, precomputed=True).labels)
    assert crossed.shape == (5, 5) and np.count_nonzero(crossed) > 5


def test_the_courses_temperatures():
    cities = fc.read_table(original("tempR.dat"))
    axes = fc.pca(cities, scale=False, n_components=None)
    assert cities.shape == (36, 12)
    close(fc.mds(fc.distances(cities)).eigenvalues, axes.eigenvalues)
    result = fc.hcpc(axes, 4)
    close(result.tree.heights, fc.hclust(cities).heights)
    assert result.labels["ajac"] == result.labels["nice"] != result.labels["lill"]
    assert fc.kmeans(cities, 4, n_starts=50).within <= result.within + 1e-12
    months = fc.varclus(cities, 2).labels
    assert months["janv"] == months["dece"] != months["juil"]


def test_the_courses_farms():
    farms = fc.read_table(original("farms.csv"))
    axes, chi2 = fc.ca(farms), fc.distances(farms, measure="chi2")
    totals = farms.sum(axis=1)
    close(axes.inertia, stats.chi2_contingency(farms).statistic / totals.sum())
    close(fc.mds(chi2, weights=totals).eigenvalues, axes.eigenvalues)
    close(fc.hcpc(axes).tree.heights, fc.hclust(chi2, precomputed=True, weights=totals).heights)
    best = min(chi2.loc[list(pair)].min().mean() for pair in combinations(farms.index, 2))
    close(fc.pam(chi2, 2, precomputed=True).cost, best)


@pytest.mark.parametrize("scale", [False, True])
def test_pam_predicts_the_nearest_medoid_from_a_table_or_from_distances(scale):
    known, new = CITIES.iloc[::2], CITIES.iloc[1::2]
    result = fc.pam(known, 3, scale=scale)
    z = CITIES / (known.std(ddof=0) if scale else 1)
    d = fc.distances(z).loc[:, known.index]
    expected = 1 + d.loc[new.index, result.medoids].to_numpy().argmin(axis=1)
    assert result.predict(new).tolist() == expected.tolist()
    assert result.predict(known).equals(result.labels)
    given = fc.pam(d.loc[known.index], 3, precomputed=True)
    assert given.predict(d.loc[new.index].iloc[:, ::-1]).tolist() == expected.tolist()
    with pytest.raises(fc.DataError, match="lack the columns"):
        given.predict(new)


@pytest.mark.parametrize("first", [fc.pca, lambda data: fc.mca(fc.cut(data, 3))])
def test_hcpc_predicts_the_nearest_centre_on_the_axes(first):
    analysis = first(EVENTS)
    result, new = fc.hcpc(analysis, 4), analysis.data.apply(np.roll, shift=1).iloc[:9]
    gaps = analysis.transform(new).to_numpy()[:, None] - result.centres.to_numpy()
    assert result.predict(new).tolist() == (1 + np.square(gaps).sum(2).argmin(1)).tolist()
    assert result.predict(analysis.data).equals(result.labels)


def test_a_cut_predicts_alike_from_a_table_and_from_its_distances():
    known, new, weights = EVENTS.iloc[:25], EVENTS.iloc[25:], COUNTS[:25]
    d = fc.distances(EVENTS).loc[:, known.index]
    cut = fc.hclust(known, weights=weights).cut(5)
    gaps = new.to_numpy()[:, None] - cut.centres.to_numpy()
    assert cut.predict(new).tolist() == (1 + np.square(gaps).sum(2).argmin(1)).tolist()
    blind = fc.hclust(d.loc[known.index], precomputed=True, weights=weights).cut(5)
    assert blind.predict(d.loc[new.index]).equals(cut.predict(new))
