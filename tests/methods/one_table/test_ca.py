import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import close, close_up_to_signs, load, refused

import factorial_course as fc

CAITHNESS, RIDERSHIP = load("caithness"), load("ridership")
RESULT = fc.ca(CAITHNESS)
TABLES = pytest.mark.parametrize("table", [CAITHNESS, RIDERSHIP, RIDERSHIP.T])


def thin_table(rows, columns, cells, seed=0):
    """Random counts with no empty row or column."""
    rng = np.random.default_rng(seed)
    at = [
        np.append(np.arange(cells // 2) % k, rng.integers(k, size=cells // 2))
        for k in (rows, columns)
    ]
    return sparse.csr_array((np.ones(cells), tuple(at)), shape=(rows, columns))


@TABLES
def test_the_eigenvalues_add_up_to_phi2_and_the_first_test_is_chi2(table):
    result, link = fc.ca(table, n_components=1), fc.independence(table)
    close(result.eigenvalues["eigenvalue"].sum(), link.phi2, 1e-13)
    close(result.tests.loc[0], [link.chi2, link.df, link.p_value])
    close(result.rows.inertia, link.contrib.sum(axis=1))
    close(result.columns.inertia, link.contrib.sum())


@TABLES
def test_the_transition_formulas(table):
    result = fc.ca(table)
    close(result.row_profiles @ result.columns.standard, result.rows.coord)
    close(result.column_profiles.T @ result.rows.standard, result.columns.coord)
    close_up_to_signs(fc.ca(table.T).columns.coord, result.rows.coord)


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_distances_on_all_the_axes_are_chi2_distances(side):
    coord = getattr(RESULT, side).coord.to_numpy()
    close(RESULT.distances(side), np.linalg.norm(coord[:, None] - coord, axis=2))


def test_distributional_equivalence_and_the_scale_of_the_counts():
    split = CAITHNESS.assign(fair=0.3 * CAITHNESS["fair"], blond=0.7 * CAITHNESS["fair"])
    result = fc.ca(1e6 * split)
    close(result.eigenvalues, RESULT.eigenvalues)
    close(result.rows.coord, RESULT.rows.coord)
    close(result.columns.coord.loc["blond"], RESULT.columns.coord.loc["fair"])


@pytest.mark.parametrize("q", [0, 1, 2])
def test_k_measures_what_the_reconstitution_misses(q):
    rebuilt, expected = RESULT.reconstruct(q), fc.independence(CAITHNESS).expected
    close(
        ((CAITHNESS - rebuilt) ** 2 / expected).to_numpy().sum(), RESULT.tests.loc[q, "statistic"]
    )
    close(rebuilt.sum(), CAITHNESS.sum())
    close(rebuilt.sum(axis=1), CAITHNESS.sum(axis=1))
    close(RESULT.reconstruct(3), CAITHNESS)


def test_k_holds_its_level_on_tables_of_one_dimension():
    scores = np.outer([-1.5, -0.5, 0.5, 1.5], [-2, -1, 0, 1, 2])
    draws = np.random.default_rng(0).multinomial(2000, (1 + 0.15 * scores.ravel()) / 20, size=150)
    tests = pd.DataFrame([fc.ca(draw.reshape(4, 5)).tests.loc[1] for draw in draws])
    assert tests["statistic"].mean() == pytest.approx(6, abs=0.8)  # 3 standard errors
    assert (tests["df"] == 6).all()


def test_k_is_one_of_the_rules_for_the_dimension():
    assert fc.choose_dimension(RESULT).suggested[["kaiser", "test"]].tolist() == [1, 2]


def test_two_columns_are_crossed():
    cells = CAITHNESS.rename_axis(columns="hair").stack().reset_index(name="n")
    people = cells.loc[cells.index.repeat(cells["n"]), ["eyes", "hair"]]
    for result in (fc.ca(people), fc.ca(cells, counts="n")):
        close(result.rows.coord.loc[CAITHNESS.index], RESULT.rows.coord)
        close(result.tests, RESULT.tests)
    assert fc.ca(people, sup_columns="red").sup_columns.coord.index.tolist() == ["red"]
    cells.loc[0, "hair"] = None
    assert fc.ca(cells, counts="n", missing="drop").dropped.tolist() == [0]
    assert "missing" in fc.ca(cells, counts="n", missing="category").columns.coord.index


@pytest.mark.parametrize("form", [lambda t: t, lambda t: t.astype(pd.SparseDtype(int, 0))])
def test_supplementary_copies_land_on_the_originals(form):
    table = CAITHNESS.assign(copy=3 * CAITHNESS["red"])
    table.loc["twin"] = 2 * table.loc["blue"]
    result = fc.ca(form(table), sup_rows="twin", sup_columns="copy")
    for name in ("coord", "cos2", "standard"):
        close(getattr(result.sup_rows, name), getattr(RESULT.rows, name).loc[["blue"]])
        close(getattr(result.sup_columns, name), getattr(RESULT.columns, name).loc[["red"]])
    close(result.transform(form(CAITHNESS.iloc[:, ::-1])), RESULT.rows.coord)
    close(result.data[CAITHNESS.columns], CAITHNESS)


def test_a_supplementary_category_is_the_profile_of_its_summed_rows():
    proteins = load("proteins")
    result = fc.ca(proteins, sup_columns="location")
    close(result.sup_categories.coord, result.transform(proteins.groupby("location").sum()))


def test_new_rows():
    row = CAITHNESS.loc["dark"]
    for new in (row, row.to_dict(), 7 * row.to_numpy(), sparse.csr_matrix(row.to_numpy())):
        close(RESULT.transform(new), RESULT.rows.coord.loc[["dark"]])
    close(RESULT.transform(CAITHNESS.iloc[:, ::-1].assign(more=9)), RESULT.rows.coord)
    for new, words in [(row[1:], "fair"), (0 * row, "no profile"), (-row, "negative")]:
        with refused(words):
            RESULT.transform(new)


@pytest.mark.parametrize("form", [lambda t: t, lambda t: t.astype(pd.SparseDtype(int, 0))])
def test_empty_rows_and_columns_are_dropped_by_name(form):
    table = CAITHNESS.assign(green=0).reindex(["pink", *CAITHNESS.index], fill_value=0)
    with pytest.warns(fc.DataWarning) as caught:
        result = fc.ca(form(table))
    assert "'pink'" in str(caught[0].message) and "'green'" in str(caught[1].message)
    assert result.dropped.tolist() == ["pink"] and "'green'" in repr(result)
    close(result.rows.coord, RESULT.rows.coord)
    close(result.tests, RESULT.tests)


def test_any_labels_and_types_in_any_order():
    for table in (
        CAITHNESS.set_axis(list("abac")).set_axis([5, 1, 0, 2, 9], axis=1),
        CAITHNESS.to_numpy(),
        CAITHNESS.astype("Int64"),
        CAITHNESS.astype("int64[pyarrow]"),
        sparse.coo_matrix(CAITHNESS.to_numpy()),
    ):
        close(fc.ca(table).rows.coord, RESULT.rows.coord)
    close(fc.ca(CAITHNESS.iloc[::-1, ::-1]).rows.coord[::-1], RESULT.rows.coord)
    close(fc.ca(CAITHNESS, n_components=1).columns.cos2, RESULT.columns.cos2[["F1"]])


def test_flip_and_pickle():
    flipped, sign = pickle.loads(pickle.dumps(RESULT.flip(2))), [1, -1, 1]
    close(flipped.columns.standard, RESULT.columns.standard * sign)
    close(flipped.transform(CAITHNESS), RESULT.rows.coord * sign)
    close(flipped.reconstruct(2), RESULT.reconstruct(2))


def test_a_mean_profile_has_no_angle_and_blocks_are_reported():
    result = fc.ca([[10, 20, 30], [30, 20, 10], [20, 20, 20]])
    assert result.rows.cos2.iloc[2, 0] == result.columns.cos2.iloc[1, 0] == 0
    assert result.tests["df"].tolist() == [4, 1]
    assert "splits into blocks" in repr(fc.ca([[3, 1, 0], [1, 2, 0], [0, 0, 4]]))


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (CAITHNESS - 4, {}, ["negative", "blue", "black"]),
        (CAITHNESS - 4, {"sup_columns": "black"}, ["negative"]),
        (sparse.csr_array(CAITHNESS - 4), {}, ["negative", "row 0, column 4"]),
        (CAITHNESS.replace(3, np.nan), {}, [r"'black' \(1\)"]),
        (sparse.csr_array(CAITHNESS.replace(3, np.nan)), {}, ["Missing", "column 4"]),
        (CAITHNESS.replace(3, np.nan).astype(pd.SparseDtype(float)), {}, ["fillna"]),
        (CAITHNESS.replace(3, np.inf), {}, ["Infinite"]),
        (CAITHNESS.reset_index(), {}, ["eyes", "set_index"]),
        (CAITHNESS[:0], {}, ["empty"]),
        (CAITHNESS[:1], {}, ["2 rows"]),
        (CAITHNESS[["red"]], {}, ["2 columns"]),
        (np.outer([1, 2, 7], [3, 4, 5]), {}, ["alike"]),
        (CAITHNESS, {"n_components": 0}, ["n_components"]),
        (CAITHNESS, {"sup_columns": "blak"}, ["Did you mean 'black'"]),
        (load("tea").iloc[:, :3], {}, ["exactly two"]),
        (pd.DataFrame({"a": range(6000), "b": range(6000)}).astype(str), {}, ["limit"]),
    ],
)
def test_bad_tables_are_refused(table, options, words):
    with refused(*words):
        fc.ca(table, **options)


@pytest.mark.parametrize("shape", [(600, 250), (250, 600), (9000, 120)])
def test_a_sparse_table_gives_what_the_dense_one_gives(shape):
    table, sup = thin_table(*shape, 20_000), {"sup_rows": [3], "sup_columns": [5]}
    table = sparse.csr_array(table + sparse.random_array(shape, density=0.02, rng=0).ceil())
    table = table[table[:, np.r_[0:5, 6 : shape[1]]].sum(axis=1) > 0]
    ours, dense = fc.ca(table, **sup), fc.ca(table.toarray(), **sup)
    assert len(ours.eigenvalues) == (5 if shape[1] > 200 else 118)
    close(ours.eigenvalues[:5], dense.eigenvalues[:5], 1e-11)
    close(ours.tests[:6], dense.tests[:6])
    for side in ("rows", "columns", "sup_rows", "sup_columns"):
        for name in dir(getattr(dense, side)):
            close(getattr(getattr(ours, side), name), getattr(getattr(dense, side), name))
    close(ours.reconstruct(2), dense.reconstruct(2))
    assert fc.ca(table, **sup).rows.coord.equals(ours.rows.coord)


def test_the_sparse_solver_finds_every_copy_of_an_eigenvalue_and_stops_at_the_rank():
    blocks = sparse.block_diag([thin_table(90, 70, 1000, seed) for seed in range(5)])
    close(fc.ca(blocks, n_components=4).eigenvalues["eigenvalue"], [1] * 4)
    assert "F1, F2, F3 have equal" in repr(fc.ca(blocks, n_components=2))
    repeated = sparse.csr_array(np.kron(CAITHNESS, np.ones((50, 50))))
    close(fc.ca(repeated).eigenvalues, RESULT.eigenvalues)
    with refused("alike"):
        fc.ca(sparse.csr_array(np.ones((210, 210))))


def test_a_large_sparse_table_is_never_made_dense():
    rng, n, p = np.random.default_rng(0), 20_000, 8_000
    rows = np.arange(200_000) % n
    columns = np.where(rng.random(len(rows)) < 0.7, rows % 2, rng.integers(2, size=len(rows)))
    columns += 2 * rng.integers(p // 2, size=len(rows))
    table = sparse.coo_array((np.ones(len(rows)), (rows, columns)), shape=(n, p))
    tracemalloc.start()
    result = fc.ca(table, n_components=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * n * p / 30
    assert abs(np.corrcoef(result.columns.coord["F1"], np.arange(p) % 2)[0, 1]) > 0.9
    assert "Only the first" in repr(result)
    with refused("every axis"):
        fc.choose_dimension(result)
    for dense in (result.reconstruct, result.distances, lambda: fc.ca(table, n_components=None)):
        with refused("limit"):
            dense()


def test_the_axes_are_described_by_the_v_tests_of_the_people_counted():
    described = fc.describe_axes(RESULT, alpha=1)
    cells = CAITHNESS.rename_axis(columns="hair").stack().reset_index(name="n")
    cells["score"] = RESULT.rows.coord["F1"][cells["eyes"]].to_numpy()
    people = fc.pca(cells[["score", "hair", "n"]], counts="n", sup_columns="hair")
    close(described.columns.loc["F1", "v_test"].sort_index(), people.sup_categories.v_test["F1"])
    assert described.rows.loc["F1"].index.tolist() == ["dark", "medium", "blue", "light"]
    assert described.numeric.empty
    extra = fc.ca(CAITHNESS, sup_rows="blue", sup_columns="red")
    assert "red" in fc.describe_axes(extra, axes=1).columns.loc["F1"].index
