"""MCA and FAMD: identities and awkward inputs."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from support import close, close_up_to_signs, load, refused

import factorial_course as fc

CANCER, HABITS, IRIS = load("breast_cancer"), load("tea").iloc[:, :18], load("iris")
PATIENTS = CANCER.loc[CANCER.index.repeat(CANCER["count"])].drop(columns="count")
MIXED = load("tea")[["age", "Tea", "how", "where"]]
BOTH = pytest.mark.parametrize(("method", "data"), [(fc.mca, HABITS), (fc.famd, MIXED)])


def test_mca_is_the_ca_of_its_indicator_table_or_of_its_burt_table():
    for coding in ("indicator", "burt"):
        result = fc.mca(HABITS, coding=coding)
        plain = fc.ca(getattr(result, coding))
        close(result.eigenvalues.iloc[:, :3], plain.eigenvalues)
        close(result.inertia, plain.inertia)
        for name in ("coord", "cos2", "contrib", "inertia"):
            close(getattr(result.categories, name), getattr(plain.columns, name))
        close(result.rows.coord, plain.transform(result.indicator))
    close(result.burt, result.indicator.T @ result.indicator)
    close(result.eigenvalues["eigenvalue"], fc.mca(HABITS).eigenvalues["eigenvalue"] ** 2)


def test_two_variables_give_back_their_ca():
    pair = HABITS[["where", "price"]]
    simple, multiple = fc.ca(pair).eigenvalues, fc.mca(pair).eigenvalues
    roots = np.sqrt(simple["eigenvalue"].to_numpy())
    close(multiple["eigenvalue"], np.r_[1 + roots, 1, 1, 1, 1 - roots[::-1]] / 2)
    for name in ("benzecri", "greenacre"):
        close(multiple[name], np.r_[simple["percent"], [0] * 5])


def test_the_transition_formulas_and_eta2():
    result = fc.mca(HABITS)
    x, mu = result.indicator, result.eigenvalues["eigenvalue"][:5]
    close(x @ result.categories.coord / 18 / np.sqrt(mu), result.rows.coord)
    close((x / x.sum()).T @ result.rows.coord / np.sqrt(mu), result.categories.coord)
    close(result.eta2.mean(), mu)
    ratio = fc.correlation_ratio(result.rows.coord, HABITS["price"])
    close(result.eta2.loc["price"], ratio.table["eta2"])
    close(result.reconstruct(27), x)


@pytest.mark.parametrize("coding", ["indicator", "burt"])
def test_the_72_counted_rows_are_the_764_patients(coding):
    options = {"sup_columns": "survival", "coding": coding}
    counted, repeated = fc.mca(CANCER, counts="count", **options), fc.mca(PATIENTS, **options)
    close(counted.eigenvalues, repeated.eigenvalues)
    close(counted.rows.coord.loc[PATIENTS.index], repeated.rows.coord)
    close(counted.categories.v_test, repeated.categories.v_test)
    close(counted.sup_categories.v_test, repeated.sup_categories.v_test)
    assert counted.burt.equals(repeated.burt)


def test_weights_are_relative_and_aligned():
    weights = pd.Series(np.arange(300) % 3 + 1.0)
    expected = fc.mca(HABITS, weights=weights, min_share=0).categories
    close(
        fc.mca(HABITS, weights=1e6 * weights[::-1], min_share=0).categories.v_test, expected.v_test
    )
    close(fc.mca(HABITS, counts=weights, min_share=0).categories.coord, expected.coord)


def test_famd_reduces_to_pca_and_to_mca():
    numbers, plain = fc.famd(IRIS.iloc[:, :4]), fc.pca(IRIS.iloc[:, :4])
    close(numbers.eigenvalues, plain.eigenvalues)
    close(numbers.rows.coord, plain.rows.coord)
    close(numbers.columns.cor, plain.columns.cor)
    answers, plain = fc.famd(HABITS), fc.mca(HABITS)
    close(answers.eigenvalues["eigenvalue"], 18 * plain.eigenvalues["eigenvalue"])
    close(answers.rows.coord, np.sqrt(18) * plain.rows.coord)
    close(answers.categories.v_test, plain.categories.v_test)
    assert numbers.categories is None and answers.columns is None


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_inertia_of_famd_counts_numbers_and_categories(count):
    result = fc.famd(MIXED.iloc[:, : 1 + count], n_components=None)
    close(result.inertia, 1 + 2 * count)
    close(result.columns.cos2.sum() + result.eta2.sum(), result.eigenvalues["eigenvalue"])
    close(result.columns.contrib.sum() + result.categories.contrib.sum(), 100)
    close(result.reconstruct()["age"], MIXED["age"])


def test_famd_ignores_units_and_offsets():
    close(fc.famd(MIXED.assign(age=MIXED["age"] + 1e9)).rows.coord, fc.famd(MIXED).rows.coord, 1e-6)
    close(fc.famd(MIXED.assign(age=MIXED["age"] * 1e-6)).rows.coord, fc.famd(MIXED).rows.coord)


@BOTH
def test_new_rows_are_matched_by_name_and_must_have_known_categories(method, data):
    result = method(data)
    for new in (data.loc[[7]], data.loc[7], data.loc[7].to_dict()):
        close(result.transform(new), result.rows.coord.loc[[7]])
    close(result.transform(data.iloc[:, ::-1].assign(more=1)), result.rows.coord)
    with refused("'Tea'", "'rooibos'"):
        result.transform(data.assign(Tea="rooibos"))
    with refused("'Tea'", "lack"):
        result.transform(data.drop(columns="Tea"))


@BOTH
def test_supplementary_copies_land_on_the_originals(method, data):
    table = pd.concat([data, data.loc[[7]].rename({7: "twin"})]).assign(copy=lambda t: t["Tea"])
    weights = np.linspace(1, 2, 301)
    result = method(table, weights=weights, sup_rows="twin", sup_columns="copy")
    teas = result.categories.coord.index.str.startswith("Tea=")
    for name in ("coord", "cos2"):
        close(getattr(result.sup_rows, name), getattr(result.rows, name).loc[[7]])
    for name in ("coord", "cos2", "v_test", "weight"):
        close(getattr(result.sup_categories, name), getattr(result.categories, name)[teas])
    close(result.sup_eta2.loc["copy"], result.eta2.loc["Tea"])


@BOTH
def test_order_types_and_unused_categories_change_nothing(method, data):
    expected = method(data, n_components=None)
    shuffled = method(data.sample(frac=1, random_state=0).iloc[:, ::-1], n_components=2)
    close(shuffled.rows.cos2.sort_index(), expected.rows.cos2[["F1", "F2"]])
    close(shuffled.rows.coord.sort_index(), expected.rows.coord[["F1", "F2"]])
    close(shuffled.eigenvalues, expected.eigenvalues)
    unused = pd.CategoricalDtype(["mate", *data["Tea"].unique()])
    for dtype in (unused, object, "string[pyarrow]"):
        close(method(data.astype({"Tea": dtype})).rows.coord, expected.rows.coord.iloc[:, :5])


@BOTH
def test_flip_and_pickle(method, data):
    result, sign = method(data, sup_columns="how"), [1, -1, 1, 1, 1]
    flipped = pickle.loads(pickle.dumps(result.flip("F2")))
    close(flipped.categories.v_test, result.categories.v_test * sign)
    close(flipped.sup_categories.coord, result.sup_categories.coord * sign)
    close(flipped.transform(data), result.rows.coord * sign)
    close(flipped.eta2, result.eta2)
    close(flipped.reconstruct(2), result.reconstruct(2))


def test_categories_are_named_after_their_columns():
    flags = pd.DataFrame({"a": ["yes", "no", "no", "yes"], "b": ["yes", "yes", "no", "yes"]})
    assert fc.mca(flags).categories.coord.index.tolist() == ["a=no", "a=yes", "b=no", "b=yes"]
    expected = fc.mca(flags).rows.cos2
    close(fc.mca(flags == "yes").rows.cos2, expected)
    close(fc.mca(flags.to_numpy()).rows.cos2, expected)
    close(fc.mca((flags == "yes").astype(int), categorical=["a", "b"]).rows.cos2, expected)


def test_the_crossed_analysis_has_four_tied_axes_that_span_one_subspace():
    pairs = [["centre", "age"], ["inflammation", "appearance"]]
    crossed = pd.concat(
        [*(fc.cross(PATIENTS, pair) for pair in pairs), PATIENTS["survival"]], axis=1
    )
    first, second = (fc.mca(rows, n_components=None) for rows in (crossed, crossed[::-1]))
    tied = np.isclose(first.eigenvalues["eigenvalue"], 1 / 3)
    assert tied.sum() == 4 and "equal eigenvalues" in repr(first)
    a, b = (result.categories.coord.loc[:, tied] for result in (first, second))
    close(a @ a.T, b @ b.T)


def test_crossing_keeps_the_order_of_categories_and_the_gaps():
    data = pd.DataFrame({"a": ["y", "x", "y", None], "b": [2, 10, np.nan, 2]}, index=list("pqrp"))
    crossed = fc.cross(data)
    assert crossed.cat.categories.tolist() == ["x × 10", "y × 2"]
    assert crossed.isna().tolist() == [False, False, True, True]
    with refused("at least 2"):
        fc.cross(data, "a")


def test_a_rare_category_is_named_and_can_be_set_aside():
    data = HABITS.iloc[:, 14:].astype(str).assign(how=["pot"] * 2 + [*HABITS["how"][2:]])
    data.loc[:1, "where"] = "market"
    with pytest.warns(fc.DataWarning, match=r"'how=pot' \(0.67 %\).*min_share"):
        assert fc.mca(data).rows.contrib["F1"][:2].sum() > 50  # two rows own most of the axis
    result = fc.mca(data, min_share=0.02, n_components=None)
    aside = ["how=pot", "where=market"]
    assert result.sup_categories.coord.index.tolist() == aside and "Set aside" in repr(result)
    assert result.rows.contrib["F1"][:2].sum() < 1
    close(fc.mca(data, sup_categories=aside).rows.coord, result.rows.coord.iloc[:, :5])
    close(result.transform(data), result.rows.coord)
    close(result.categories.cos2.sum(axis=1), 1)
    # 14 columns, less the 2 whole variables, less 1 because the same people lack the other two.
    assert len(result.eigenvalues) == 11 and result.indicator.shape[1] == 16
    assert result.eigenvalues["greenacre"].sum() < 100


def test_an_identifier_gets_a_warning_and_past_the_limit_a_refusal():
    with pytest.warns(fc.DataWarning, match="'name'.*identifier"):
        fc.mca(HABITS.iloc[:40, :3].assign(name=[f"p{i}" for i in range(40)]))
    large = pd.DataFrame({"name": np.arange(20_000).astype(str), "a": ["x", "y"] * 10_000})
    tracemalloc.start()
    for method in (fc.mca, fc.famd, fc.impute):
        with refused("'name'", "limit"):
            method(large)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("size", [4, 45])
def test_a_tall_table_takes_linear_memory_and_agrees_with_the_ca_of_its_counts(size):
    codes = np.random.default_rng(0).integers(size, size=(100_000, 2))
    data = pd.DataFrame(codes).astype("category")
    tracemalloc.start()
    result = fc.mca(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * len(data)
    simple = fc.ca(data)
    close(
        result.eigenvalues["eigenvalue"][: size - 1],
        (1 + simple.eigenvalues["eigenvalue"] ** 0.5) / 2,
    )
    standard = result.categories.coord[:size] / result.eigenvalues["eigenvalue"][:5] ** 0.5
    close_up_to_signs(standard[["F1", "F2"]], simple.rows.standard[["F1", "F2"]])


def test_axes_stop_at_the_rank():
    assert len(fc.mca(HABITS[["Tea", "how"]].assign(again=HABITS["Tea"])).eigenvalues) == 4
    assert fc.mca(HABITS[["sugar"]]).eigenvalues.iloc[0].tolist() == pytest.approx(
        [1, 100, 100, 0, 0]
    )


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (MIXED, {}, ["'age'", "fc.cut"]),
        (HABITS.assign(same="x"), {}, ["Constant", "'same'"]),
        (HABITS, {"weights": (HABITS["sugar"] == "sugar") * 1}, ["Constant", "'sugar'"]),
        (HABITS[:0], {}, ["empty"]),
        (HABITS[:1], {}, ["at least 2 rows"]),
        (HABITS, {"n_components": 0}, ["n_components"]),
        (HABITS, {"coding": "brut"}, ["Did you mean 'burt'"]),
        (HABITS, {"sup_categories": "Tea=gren"}, ["Did you mean 'Tea=green'"]),
        (HABITS, {"min_share": 5}, ["min_share", "0 to 1"]),
        (HABITS, {"min_share": 1}, ["Every category"]),
    ],
)
def test_nonsense_is_refused(data, options, words):
    with refused(*words):
        fc.mca(data, **options)


def test_the_rules_for_the_dimension_follow_the_coding():
    plain, burt = fc.mca(HABITS), fc.mca(HABITS, coding="burt")
    above = (plain.eigenvalues["eigenvalue"] > 1 / 18).sum()
    assert fc.choose_dimension(plain).suggested["kaiser"] == above
    short = (burt.eigenvalues["cumulative"] < 80).sum()
    assert fc.choose_dimension(burt).suggested["share"] == short + 1


def test_the_axes_are_described_by_the_same_links():
    result = fc.famd(MIXED)
    described = fc.describe_axes(result, axes=2, alpha=1)
    close(described.numeric["cor"], result.columns.cor["F2"])
    close(described.categorical.loc["F2", "eta2"][result.eta2.index], result.eta2["F2"])
    categories = described.categories.loc["F2"].loc[result.categories.coord.index]
    close(categories["mean"], result.categories.coord["F2"])
    close(categories["v_test"], result.categories.v_test["F2"])


def test_the_sign_rule_of_famd_takes_categories_as_mca_places_them():
    result = fc.famd(load("credit").dropna(), n_components=None, min_share=0)
    categories = result.categories.coord / np.sqrt(result.eigenvalues["eigenvalue"])
    coord = pd.concat([result.columns.coord, categories])
    close(coord.max(), coord.abs().max())


def test_the_share_rule_reaches_the_percent_asked():
    result = fc.mca(HABITS)
    axes = fc.choose_dimension(result, percent=30).suggested["share"]
    cumulative = result.eigenvalues["cumulative"].to_numpy()
    assert cumulative[axes - 2] < 30 <= cumulative[axes - 1]
    with refused("write 30"):
        fc.choose_dimension(result, percent=0.3)


def test_dummy_coded_variables_are_named_as_such():
    answers = load("tea")[["Tea", "where", "how"]]
    with pytest.warns(fc.DataWarning, match="dummy-coded.*'Tea', 'where', 'how'.*fc.analyse"):
        assert "dummy-coded" in fc.mca(pd.get_dummies(answers), min_share=0).notes[0]
    numbers = pd.get_dummies(answers, dtype=int)
    with refused("dummy-coded", "fc.analyse"):
        fc.mca(numbers)
    for run in (lambda: fc.famd(numbers), lambda: fc.mca(numbers, categorical=list(numbers))):
        with pytest.warns(fc.DataWarning, match="dummy-coded"):
            run()
    coins = np.random.default_rng(0).random((100, 6)) < 0.3
    assert not fc.mca(pd.DataFrame(coins).add_prefix("likes_")).notes


@pytest.mark.parametrize("method", [fc.mca, fc.famd])
def test_several_answers_in_one_cell_get_a_warning(method):
    data = pd.DataFrame({"by": ["bus", "bus;car", "car", "bike;bus", "bike;car"] * 4})
    with pytest.warns(fc.DataWarning, match="several answers in 'by'.*fc.analyse"):
        method(data.assign(town=["a", "b"] * 10))


def test_an_answer_is_set_aside_in_every_question():
    choices = np.random.default_rng(0).choice(["yes", "no", "Don't know"], (60, 3))
    data = pd.DataFrame(choices, columns=["a", "b", "c"])
    labels = [f"{name}=Don't know" for name in data]
    result = fc.mca(data, sup_categories=["Don't know"])
    assert result.sup_categories.coord.index.tolist() == labels
    close(result.rows.coord, fc.mca(data, sup_categories=labels).rows.coord)
    coded = data.replace({"yes": 1, "no": 2, "Don't know": 9})
    assert len(fc.mca(coded, categorical=list(data), sup_categories=9).sup_categories) == 3
    twin = fc.mca(data.replace({"b": {"no": "a=yes"}}), sup_categories="a=yes")
    assert twin.sup_categories.coord.index.tolist() == ["a=yes"]
    with refused("Unknown category"):
        fc.mca(data, sup_categories=["Dont know"])


@pytest.mark.parametrize("method", [fc.mca, fc.famd])
def test_a_question_that_is_left_with_one_common_answer_is_named(method):
    data = HABITS[["dinner", "where", "price"]]
    result = method(data, min_share=0.08, n_components=None)
    assert result.notes[-1] == "The axes then take almost no account of 'dinner'."
    # What is left of its inertia, 1 − f, is the share of the answer that was set aside.
    inertia = result.categories.contrib.loc["dinner=Not.dinner"] @ result.eigenvalues["eigenvalue"]
    close(inertia / 100, (data["dinner"] == "dinner").mean() / (3 if method is fc.mca else 1))
    assert "no account" not in " ".join(method(data, min_share=0.05).notes)
