"""Awkward inputs to the methods for blocks of columns, and their figures."""

import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

WINE = load("wine")
BLOCKS = {"eye": ["Visual.intensity", "Nuance"], "nose": ["Fruity", "Flower", "Spice"]}
BLOCKS |= {"mouth": ["Acidity", "Alcohol", "Balance"]}
COLUMNS = [column for columns in BLOCKS.values() for column in columns]
DATA = WINE[COLUMNS]
TIMES = 1 + np.arange(21) % 3
ALL = pytest.mark.parametrize("method", [fc.mfa, fc.hmfa, fc.gpa, fc.pmfa])


@ALL
@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        (BLOCKS | {"more": ["Harmonie"]}, ["more", "Harmonie", "Did you mean 'Harmony'"]),
        (BLOCKS | {"more": []}, ["more", "empty"]),
        (BLOCKS | {"more": ["Smooth", "Spice"]}, ["nose", "more", "overlap", "Spice"]),
        ({}, ["blocks must"]),
        ([2, 3, 3], ["blocks must"]),
    ],
)
def test_bad_blocks_are_refused(method, blocks, words):
    with refused(*words):
        method(WINE, blocks)


def test_bad_roles_and_hierarchies_are_refused():
    with refused("block 'noze'", "nose"):
        fc.mfa(DATA, BLOCKS, sup_blocks="noze")
    with refused("block 'noze'", "nose"):
        fc.mfa(DATA, BLOCKS, scale={"noze": False})
    with refused("at least 1 active block"):
        fc.mfa(DATA, BLOCKS, sup_blocks=list(BLOCKS))
    with refused("Spice", "nose", "weights="):
        fc.mfa(DATA, BLOCKS, weights="Spice")
    with refused("Spice", "nose", "sup_columns="):
        fc.mfa(DATA, BLOCKS, sup_columns="Spice")
    with refused("all", "fc.hmfa"):
        fc.mfa(DATA, {"all": BLOCKS})
    with refused("a/none", "empty"):
        fc.hmfa(DATA, {"a": BLOCKS | {"none": {}}})
    with refused("a/eye", "path"):
        fc.hmfa(WINE, {"a": BLOCKS, "a/eye": ["Smooth"]})
    with refused("a/eye", "b/eye", "overlap"):
        fc.hmfa(DATA, {"a": BLOCKS, "b": BLOCKS})


@ALL
def test_columns_in_no_block_are_named_and_their_gaps_do_not_matter(method):
    assert not method(DATA, BLOCKS).notes
    result = method(DATA.assign(spare=np.nan, w=1), BLOCKS, weights="w")
    assert result.notes == ("In no block, so not analysed: 'spare'.",)


@ALL
def test_new_rows_and_supplementary_copies_land_on_the_originals(method):
    data = pd.concat([DATA, DATA.loc[["T1"]].rename({"T1": "twin"})])
    data = data.assign(copy=data["Spice"], w=[*TIMES, np.nan])
    result = method(data, BLOCKS, weights="w", sup_rows="twin", sup_columns="copy")
    for name in ("coord", "cos2"):
        close(getattr(result.sup_rows, name), getattr(result.rows, name).loc[["T1"]])
        close(getattr(result.sup_columns, name), getattr(result.columns, name).loc[["Spice"]])
    close(result.transform(DATA.loc["T1"]), result.rows.coord.loc[["T1"]])
    close(result.transform(WINE.iloc[:, ::-1]), result.rows.coord)
    with refused("Spice"):
        result.transform(DATA.drop(columns="Spice"))


def test_a_supplementary_copy_of_a_block_lands_on_it():
    data = WINE.join(WINE[["Soil", "Smooth"]].add_suffix("2"))
    blocks = BLOCKS | {"mixed": ["Soil", "Smooth"], "twin": ["Soil2", "Smooth2"]}
    result = fc.mfa(data, blocks, sup_blocks="twin", weights=TIMES)
    close(result.sup_blocks.coord, result.blocks.coord.loc[["mixed"]])
    close(result.rv.loc["mixed", "twin"], 1)


def test_categories_are_distinct_known_and_used():
    answers = ["yes", "no", "no"] * 7
    data = DATA.assign(a=answers, b=pd.Categorical(answers[::-1], ["yes", "maybe", "no"]), c=TIMES)
    result = fc.mfa(data, BLOCKS | {"said": ["a", "b", "c"]}, categorical="c")
    labels = ["a=no", "a=yes", "b=yes", "b=no", "c=1", "c=2", "c=3"]
    assert result.categories.coord.index.tolist() == labels
    close(result.separate["said"].eigenvalues.iloc[0, 0], 1 / result.blocks.weight["said"])
    close(result.transform(data.tail(1)), result.rows.coord.tail(1))
    with refused("'b'", "maybe"):
        result.transform(data.assign(b="maybe"))
    with refused("Constant", "'a'"):
        fc.mfa(data.assign(a="yes"), BLOCKS | {"said": ["a", "b"]})
    gappy = data.assign(a=data["a"].mask(TIMES == 1))
    recoded = fc.mfa(gappy, BLOCKS | {"said": ["a"]}, missing="category")
    assert "a=missing" in recoded.categories.coord.index


def test_an_identifier_column_is_named():
    with pytest.warns(fc.DataWarning, match="name"):
        fc.mfa(DATA.assign(name=DATA.index), BLOCKS | {"who": ["name"]})
    many = pd.DataFrame({"x": np.arange(50_000.0), "name": np.arange(50_000).astype(str)})
    with refused("name"):
        fc.mfa(many, {"x": "x", "who": "name"})


@ALL
def test_gaps_infinities_and_constants_are_refused(method):
    gappy = DATA.assign(Spice=DATA["Spice"].mask(DATA.index == "T2"))
    with refused(r"'Spice' \(1\)", "T2"):
        method(gappy, BLOCKS)
    close(method(gappy, BLOCKS, missing="drop").rows.coord, method(DATA[:-1], BLOCKS).rows.coord)
    with refused("Infinite", "Spice"):
        method(gappy.fillna(np.inf), BLOCKS)
    flat = DATA.assign(flat=[5.0] + [0.1] * 20)
    with refused("Constant", "flat"):
        method(flat, BLOCKS | {"more": "flat"}, scale=True, sup_rows="2EL")
    with refused("more", "no spread"):
        method(flat, BLOCKS | {"more": "flat"}, scale=False, weights=np.arange(21))


@ALL
def test_labels_types_and_order_do_not_matter(method):
    whole = (1000 * DATA).round()
    expected = method(whole, BLOCKS, weights=TIMES).rows.coord
    state, weights = np.random.get_state()[1].copy(), pd.Series(TIMES, DATA.index)  # noqa: NPY002
    shuffled = whole.sample(frac=1, random_state=0).iloc[:, ::-1].astype("Int64")
    backwards = {name: BLOCKS[name][::-1] for name in reversed(BLOCKS)}
    found = method(shuffled, backwards, weights=7 * weights).rows.coord.loc[DATA.index]
    close(found / expected.std(), expected / expected.std(), 1e-5 if method is fc.gpa else 1e-8)
    positions = {0: [0, 1], 1: [2, 3, 4], 2: [5, 6, 7]}
    close(method(whole.to_numpy(), positions, weights=TIMES).rows.coord, expected)
    assert len(method(whole.set_axis(list("aba") * 7), BLOCKS).partial["eye"]) == 21
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


@ALL
def test_counts_are_repeated_rows(method):
    counted, repeated = (
        method(DATA, BLOCKS, counts=TIMES),
        method(DATA.iloc[np.repeat(range(21), TIMES)], BLOCKS),
    )
    close(counted.partial["nose"], repeated.partial["nose"].iloc[np.cumsum(TIMES) - 1])
    for name in {"lg", "rv_std", "block_fit"} & set(counted._parts()):
        close(getattr(counted, name), getattr(repeated, name))


@ALL
def test_offsets_and_units_do_not_matter_once_scaled(method):
    moved = DATA.assign(Spice=DATA["Spice"] * 1e-6, Flower=DATA["Flower"] * 1e6)
    moved["Acidity"] = DATA["Acidity"] / DATA["Acidity"].std() + 1e9
    ours, plain = (method(data, BLOCKS, scale=True) for data in (moved, DATA))
    close(ours.rows.coord, plain.rows.coord, 1e-6)


@ALL
def test_axes_stop_at_the_rank_and_cos2_is_of_the_full_space(method):
    assert len(method(DATA[:3], BLOCKS).eigenvalues) == 2
    summed = DATA.assign(sum=DATA["Fruity"] + DATA["Spice"])
    result = method(summed, BLOCKS | {"nose": [*BLOCKS["nose"], "sum"]}, n_components=None)
    assert len(result.eigenvalues) == (3 if method is fc.gpa else 8)
    close(
        method(DATA, BLOCKS, n_components=2).rows.cos2, method(DATA, BLOCKS).rows.cos2.iloc[:, :2]
    )


@ALL
def test_nothing_to_analyse_and_misspelt_options_are_refused(method):
    for data, options, word in [
        (DATA[:0], {}, "empty"),
        (DATA[:1], {}, "2 rows"),
        (DATA, {"n_components": 0}, "n_components"),
        (DATA, {"wieghts": TIMES}, "weights"),
        (DATA, {"scale": "no"}, "scale"),
        (DATA.set_axis(["a"] * 8, axis=1), {}, "Several columns"),
    ]:
        with refused(word):
            method(data, BLOCKS, **options)


@pytest.mark.parametrize(
    "fit",
    [
        lambda: fc.mfa(WINE, BLOCKS | {"origin": "Soil"}, sup_blocks="eye", sup_rows="T1"),
        lambda: fc.mfa(DATA, {"alone": "Spice"}),
        lambda: fc.hmfa(DATA, {"all": BLOCKS}, n_components=1),
        lambda: fc.gpa(DATA, {"a": "Spice", "b": "Nuance"}),
        lambda: fc.pmfa(WINE, BLOCKS, sup_columns="Soil"),
    ],
)
def test_every_view_draws_even_with_one_axis(fit):
    result = fit()
    assert "Partial points" in views(result) and "partial" in result._repr_html_()
    for view in views(result).values():
        assert getattr(fc.plot, view.function)(result, **view.fixed).has_data()


def test_figures_put_points_where_the_tables_say():
    result = fc.hmfa(DATA, {"eye": BLOCKS["eye"], "in": {b: BLOCKS[b] for b in ("nose", "mouth")}})
    ax = fc.plot.partial_points(result, show="T1", axes=(1, 3))
    places = {name: at.loc["T1", ["F1", "F3"]] for name, at in result.partial.items()}
    centre = result.rows.coord.loc["T1", ["F1", "F3"]]
    for name, lines in zip(places, [c for c in ax.collections if c.get_segments()], strict=True):
        close(lines.get_segments()[0], [places["in"] if "/" in name else centre, places[name]])
    ax = fc.plot.block_map(result)
    close([line.get_xydata()[0] for line in ax.lines[2:6]], result.blocks.coord[["F1", "F2"]])
    with refused("T3", "Unknown row"):
        fc.plot.partial_points(result, show="T3")
    for figure in (
        "partial_points",
        "block_map",
        "partial_axes",
        "block_links",
        "procrustes_residuals",
    ):
        with refused("fc.mfa|fc.gpa"):
            getattr(fc.plot, figure)(fc.pca(DATA))


def test_names_of_blocks_are_shown_as_typed():
    result = fc.mfa(DATA, dict(zip(AWKWARD_LABELS, COLUMNS, strict=False)))
    ax = fc.plot.block_map(result)
    assert {text.get_text() for text in shown_texts(ax)} == set(AWKWARD_LABELS) and not overlaps(ax)
    legend = fc.plot.partial_points(result).get_legend().get_texts()
    assert [text.get_text() for text in legend[:6]] == AWKWARD_LABELS
    assert "&lt;b&gt;x" in result._repr_html_()


@ALL
def test_unrelated_blocks_give_tied_axes_or_a_poor_fit_and_no_nan(method):
    design = pd.DataFrame({"a": [1, 1, -1, -1] * 2, "b": [1, -1] * 4, "c": [1] * 4 + [-1] * 4})
    result = method(design, {name: name for name in design})
    close(result.rv, np.eye(3))
    close(np.mean(list(result.partial.values()), axis=0).mean(axis=0), 0)
    if method in (fc.gpa, fc.pmfa):
        close(result.residual, 200 / 3)
        assert result.block_fit.notna().all(axis=None)
    else:
        close(result.eigenvalues["eigenvalue"], 1)
        close(result.inertia_ratio, 1 / 3)
        assert "equal eigenvalues" in repr(result)


@pytest.mark.parametrize("name", [None, np.nan])
def test_a_block_needs_a_name(name):
    with refused("Give it a name"):
        fc.mfa(DATA, {name: BLOCKS["eye"], 1: BLOCKS["nose"]})


@pytest.mark.parametrize("method", [fc.mfa, fc.gpa, fc.statis, fc.indscal, fc.pls_path])
def test_every_family_scales_alike(method):
    copied = DATA.assign(copy=DATA["Spice"])
    result = method(copied, BLOCKS, scale=False, sup_columns="copy", n_components=2)
    close(result.sup_columns.coord.loc["copy"], result.columns.coord.loc["Spice"])
    if method is not fc.gpa:
        with refused("'more'", "mixes numbers and categories"):
            method(WINE, BLOCKS | {"more": ["Soil", "Smooth"]}, scale=False)


@pytest.mark.parametrize("method", [fc.mfa, fc.pmfa, fc.statis])
def test_the_figures_of_one_block_suit_every_family(method):
    result = method(DATA, BLOCKS)
    drawn = fc.plot.block_rows(result, "nose", labels=False).lines[-1].get_xydata()
    close(drawn, result.partial["nose"][["F1", "F2"]])
    assert len(fc.plot.block_variables(result, labels=False).get_legend().get_texts()) == 3
    with refused("Did you mean 'nose'"):
        fc.plot.block_rows(result, "noze")
    with refused("`partial`"):
        fc.plot.block_rows(fc.pca(DATA), "nose")


def test_the_map_of_the_blocks_of_indscal_shows_the_saliences():
    result = fc.indscal(DATA, BLOCKS, n_starts=1)
    ax = fc.plot.block_map(result, labels=False)
    close(np.vstack([line.get_xydata() for line in ax.lines[-3:]]), result.saliences)
    assert ax.get_xlabel().startswith("Salience of F1")
