"""Awkward inputs to the six methods that build on `Space`, and their figures."""

import pickle
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

SENSES = {
    "nose": ["Fruity", "Flower", "Spice"],
    "mouth": ["Acidity", "Alcohol", "Soil"],
    "eye": ["Visual.intensity", "Nuance"],
}
TASTED = load("wine")[["Label", *(name for block in SENSES.values() for name in block)]]
METHODS = {
    "gcca": fc.gcca,
    "statis": fc.statis,
    "pls_path": partial(fc.pls_path, n_components=2),
    "indscal": partial(fc.indscal, n_starts=1),
    "afd_tm": partial(fc.afd_tm, groups="Label"),
    "global": partial(fc.afd_tm, groups="Label", orthogonality="global"),
    "statis_lda": partial(fc.statis_lda, groups="Label"),
}


@pytest.fixture(params=METHODS)
def fit(request):
    def run(data=TASTED, blocks=SENSES, **options):
        return METHODS[request.param](data, blocks, **options)

    run.name = request.param
    return run


def test_unknown_empty_and_overlapping_blocks(fit):
    for extra, word in (["Nuanse"], "mean 'Nuance'"), ([], "empty"), (["Spice"], "overlap"):
        with refused("'more'", word):
            fit(blocks=SENSES | {"more": extra})


def test_new_rows_and_supplementary_copies(fit):
    weights = np.arange(1, 23)
    data = pd.concat([TASTED, TASTED[:1].rename(lambda _: "copy")])
    data = data.assign(twin=data["Spice"], ground=data["Soil"])
    result = fit(data, weights=weights, sup_rows="copy", sup_columns=["twin", "ground"]).flip(2)
    first = result.rows.coord[:1]
    close(result.transform(data.iloc[:1, ::-1]), first)
    close(result.sup_rows.coord, first)
    close(result.sup_columns.cor.loc["twin"], result.columns.cor.loc["Spice"])
    close(result.sup_categories.coord, result.categories.coord)
    close(result.rows.contrib.sum(), 100)
    if fit.name != "indscal":
        close(result.transform(TASTED[SENSES["eye"]], block="eye"), result.partial["eye"])
    with refused("Soil", "chalk"):
        result.transform(TASTED.assign(Soil="chalk"))
    with refused("lack", "Spice"):
        result.transform(TASTED.drop(columns="Spice"))


def test_an_identifier_column_is_named(fit):
    with pytest.warns(fc.DataWarning) as caught:
        fit(TASTED.assign(bottle=TASTED.index), SENSES | {"name": "bottle"}, n_components=1)
    assert any("'bottle'" in str(warning.message) for warning in caught)


def test_gaps_infinities_and_constants(fit):
    first = TASTED.index == "2EL"
    gappy = TASTED.assign(Spice=TASTED["Spice"].mask(first))
    with refused(r"'Spice' \(1\)"):
        fit(gappy)
    close(fit(gappy, missing="drop").rows.coord, fit(TASTED[1:]).rows.coord)
    with refused("Infinite", "Spice"):
        fit(gappy.fillna({"Spice": np.inf}))
    with refused("Constant", "Spice"):
        fit(TASTED.assign(Spice=first * 1.0), weights=~first * 1)


def test_what_must_not_matter(fit):
    state, expected = np.random.get_state()[1].copy(), fit().rows.coord  # noqa: NPY002
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002
    close(
        fit(TASTED.iloc[::-1, ::-1], dict(reversed(SENSES.items()))).rows.coord[::-1],
        expected,
        1e-6,
    )
    units = {"Spice": TASTED["Spice"] * 1e-6, "Flower": TASTED["Flower"] * 1e6}
    close(fit(TASTED.assign(**units, Nuance=TASTED["Nuance"] + 1e9)).rows.coord, expected, 1e-5)
    soil = TASTED["Soil"].astype("category").cat.add_categories("unused")
    retyped = TASTED.assign(Soil=soil).astype({"Spice": "Float64", "Nuance": "double[pyarrow]"})
    close(fit(retyped.set_axis(list("aba") * 7)).rows.coord, expected)
    coded = TASTED.assign(Soil=soil.cat.codes)
    close(fit(coded, categorical="Soil").rows.coord, expected)


def test_counts_are_repeated_rows_and_weight_0_is_supplementary(fit):
    times = np.arange(1, 22) % 4
    counted, repeated = fit(counts=times), fit(TASTED.loc[TASTED.index.repeat(times)])
    close(counted.eigenvalues, repeated.eigenvalues, 1e-7)
    close(counted.rows.coord, repeated.transform(TASTED), 1e-6)
    close(counted.categories.v_test, repeated.categories.v_test, 1e-6)
    close(fit(weights=7.5 * times).rows.coord, counted.rows.coord, 1e-6)


@pytest.mark.parametrize("name", ["gcca", "afd_tm", "global", "statis_lda"])
def test_only_the_span_of_a_block_matters(name):
    data = TASTED.assign(total=TASTED["Fruity"] + TASTED["Flower"])
    ours = METHODS[name](data, SENSES | {"nose": [*SENSES["nose"], "total"]}, n_components=1)
    theirs = METHODS[name](TASTED, SENSES)
    close(ours.eigenvalues, theirs.eigenvalues)
    close(ours.rows.cos2["F1"], theirs.rows.cos2["F1"])


def test_an_array_of_low_rank(fit):
    values = np.outer(np.arange(8.0) ** 2, [1, 2, -1, 3])
    options = (
        {"groups": np.arange(8) // 3} if fit.name in ("afd_tm", "global", "statis_lda") else {}
    )
    result = fit(values, {0: [0, 1], 1: [2, 3]}, n_components=5, **options)
    assert result.rows.coord.shape == (8, 1)
    close(result.transform(values[:2]), result.rows.coord[:2])


def test_refusals_of_options_and_of_too_little(fit):
    for options, words in [
        ({"n_components": 0}, "n_components"),
        ({"wieghts": None}, "mean 'weights'"),
        ({"data": TASTED[:0]}, "empty"),
        ({"data": TASTED[:1]}, "at least 2 rows"),
    ]:
        with refused(words):
            fit(**options)


def test_refusals_of_single_methods():
    for name, options, words in [
        ("afd_tm", {"orthogonality": "blocks"}, "mean 'block'"),
        ("statis_lda", {"group_weights": "same"}, "equal"),
        ("indscal", {"block_scaling": "mfa"}, "eigenvalue"),
        ("pls_path", {"mode": "B", "scheme": "path"}, "no path scheme"),
    ]:
        with refused(words):
            METHODS[name](TASTED, SENSES, **options)
    with refused("at least 2 active blocks"):
        fc.statis(TASTED, {"eye": SENSES["eye"]})


def test_flip_turns_every_signed_table_of_a_result_that_was_pickled(fit):
    result = fit()
    turned = pickle.loads(pickle.dumps(result)).flip("F1")
    close(turned.partial["eye"]["F1"], -result.partial["eye"]["F1"])
    for name in ("block_cor", "outer_weights"):
        if getattr(result, name, None) is not None:
            close(getattr(turned, name)["F1"], -getattr(result, name)["F1"])
    for name, scores in getattr(result, "group_scores", {}).items():
        close(turned.group_scores[name]["F1"], -scores["F1"])


@pytest.mark.parametrize("n_components", [1, 2])
def test_every_view_can_be_made(fit, n_components):
    result = fit(
        blocks={name: SENSES[name] for name in ("mouth", "eye")}, n_components=n_components
    )
    ax = plt.subplots()[1]
    for view in views(result).values():
        assert getattr(fc.plot, view.function)(result, **view.fixed, ax=ax) is ax


def test_casins_figures_show_the_tables():
    result = fc.afd_tm(TASTED, SENSES, "Label")
    marks = [line for line in fc.plot.block_variables(result).lines if line.get_marker() != "None"]
    tips = np.array([line.get_xydata() for line in marks])
    close(tips[:, [0, 1], [0, 1]] ** 2, result.r2)
    close(tips[:, 1, 0], 0)  # the second variables lie along the second axis
    own = result.partial["nose"]
    saumur = fc.plot.block_rows(result, "nose").lines[-1].get_xydata()
    close(saumur, own[TASTED["Label"] == "Saumur"])
    arrows = fc.plot.block_circle(result, "nose").collections[0]
    close(arrows.V, TASTED[SENSES["nose"]].corrwith(own["F2"]))
    with refused("block 'noze'", "nose"):
        fc.plot.block_rows(result, "noze")
    with refused("statis"):
        fc.plot.interstructure(result)


def test_names_of_blocks_are_shown_as_typed():
    blocks = dict(zip(AWKWARD_LABELS, list(TASTED)[1:], strict=False))
    for draw, name in [
        (fc.plot.interstructure, "statis"),
        (fc.plot.block_power, "afd_tm"),
        (fc.plot.path_diagram, "pls_path"),
    ]:
        ax = draw(METHODS[name](TASTED, blocks))
        texts = {text.get_text().split("\n")[0]: text for text in shown_texts(ax)}
        assert not any(texts[label].get_parse_math() for label in blocks)
        assert name == "afd_tm" or not overlaps(ax)
