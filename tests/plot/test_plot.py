import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.patches import Ellipse
from matplotlib.text import Text
from scipy import stats
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc

GRADES = load("grades")
EVENTS = fc.pca(load("decathlon"), sup_rows=["Qi"], sup_columns=["Rank", "Points", "Competition"])
FIGURES = ["rows", "circle", "biplot", "scree", "contributions", "components", "stability"]


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("result", [EVENTS, fc.pca(GRADES[["MATH"]])], ids=["plane", "one axis"])
def test_figures_draw_on_the_axes_given(name, result):
    ax = plt.subplots()[1]
    assert getattr(fc.plot, name)(result, ax=ax) is ax
    assert len(plt.get_fignums()) == 1
    assert overlaps(ax) == 0


def test_the_map_shows_the_coordinates_at_equal_scales():
    ax = fc.plot.rows(EVENTS, axes=("F3", 1))
    close(ax.lines[2].get_xydata(), EVENTS.rows.coord[["F3", "F1"]])
    assert ax.get_aspect() == 1
    assert ax.get_xlabel() == f"F3 ({EVENTS.eigenvalues.loc['F3', 'percent']:.1f} %)"


@pytest.mark.parametrize("kind", ["rows", "columns"])
def test_scalar_products_in_a_biplot_rebuild_the_table(kind):
    result = fc.pca(GRADES, scale=False)
    ax = fc.plot.biplot(result, kind=kind)
    ax.figure.canvas.draw()
    stretch = ax.get_xlim()[1] / ax.child_axes[0].get_xlim()[1]
    arrows = np.array([ax.collections[0].U, ax.collections[0].V]) / stretch
    close(ax.lines[2].get_xydata() @ arrows, result.reconstruct(2) - GRADES.mean())


@pytest.mark.parametrize("labels", [None, True])
def test_a_crowded_map_shows_the_main_labels_and_counts_the_others(labels):
    result = fc.pca(np.random.default_rng(0).normal(size=(500, 3)))
    ax = fc.plot.rows(result, labels=labels)
    for size in [(6.8, 4.8), (4, 3)]:
        ax.figure.set_size_inches(size)
        note, *shown = (text.get_text() for text in shown_texts(ax))
        assert note == f"{500 - len(shown)} of 500 labels hidden"
        assert str((result.rows.coord[["F1", "F2"]] ** 2).sum(axis=1).idxmax()) in shown
        assert overlaps(ax) == 0


def test_labels_are_filtered_and_sized_by_quality():
    quality = EVENTS.rows.cos2[["F1", "F2"]].sum(axis=1)
    ax = fc.plot.rows(EVENTS, min_cos2=0.7, label_size="cos2")
    sizes = pd.Series({text.get_text(): text.get_fontsize() for text in shown_texts(ax)[1:]})
    assert (
        sizes.sort_values().index.tolist() == quality[quality >= 0.7].sort_values().index.tolist()
    )


def test_ellipses_are_what_they_say():
    rng = np.random.default_rng(0)
    result = fc.pca(rng.normal(size=(5000, 2)) @ [[2, 1], [0, 1]], scale=False)
    ax = fc.plot.rows(result, ellipse="coverage", level=0.9)
    inside = ax.patches[0].contains_points(ax.transData.transform(result.rows.coord))
    assert inside.mean() == pytest.approx(0.9, abs=0.015)
    assert "90 % of the" in ax.get_legend().get_texts()[0].get_text()

    result = fc.pca(GRADES)
    (ellipse,) = fc.plot.rows(result, ellipse="confidence").findobj(Ellipse)
    hotelling = 2 * 8 / 7 * stats.f.ppf(0.95, 2, 7)
    close(ellipse.width / 2, np.sqrt(hotelling * result.rows.coord["F1"].var() / 9))


def test_tiny_groups_and_gaps_in_the_colour_are_shown():
    color = ["a"] * 5 + ["b"] * 2 + ["c", None]
    ax = fc.plot.rows(fc.pca(GRADES), color=color, hull=True, ellipse="coverage")
    texts = [text.get_text() for text in ax.get_legend().get_texts()]
    assert "b (too few for an ellipse)" in texts and "(no value)" in texts


def test_a_colour_is_aligned_on_labels():
    by_name = fc.plot.rows(EVENTS, color="Points").collections[0].get_array()
    given = fc.plot.rows(EVENTS, color=load("decathlon")["Points"][::-1]).collections[0]
    close(given.get_array(), by_name)


@pytest.mark.parametrize(
    "draw",
    [
        lambda d: fc.plot.rows(fc.pca(d, sup_columns="g"), color="g", labels=False),
        lambda d: fc.plot.rows(fc.pca(d, sup_columns="g")),
        lambda d: fc.plot.circle(fc.pca(d, sup_columns="g")),
        lambda d: fc.plot.contributions(fc.pca(d, sup_columns="g")),
        lambda d: fc.plot.box(d[AWKWARD_LABELS]),
        lambda d: fc.plot.mosaic(d[AWKWARD_LABELS]),
        lambda d: fc.plot.matrix(d[AWKWARD_LABELS]),
        lambda d: fc.plot.scatter_matrix(d, color="g"),
    ],
)
def test_labels_are_shown_as_typed(draw):
    data = pd.DataFrame(
        np.random.default_rng(0).uniform(size=(6, 6)), AWKWARD_LABELS, AWKWARD_LABELS
    )
    ax = draw(data.assign(g=AWKWARD_LABELS))
    ax.figure.canvas.draw()
    texts = [text for text in ax.figure.findobj(Text) if text.get_text() in AWKWARD_LABELS]
    assert {text.get_text() for text in texts} == set(AWKWARD_LABELS)
    assert not any(text.get_parse_math() for text in texts)


def test_histograms_and_densities_have_area_one():
    income = load("credit")["Income"]
    for method in ("widths", "counts"):
        ax = fc.plot.histogram(income, classes=5, method=method)
        areas = [bar.get_width() * bar.get_height() for bar in ax.patches]
        close(sum(areas), 1)
    close(areas, fc.cut(income, 5).value_counts(sort=False, normalize=True))
    assert ax.get_xlabel() == "Income (381 missing values left out)"
    x, y = fc.plot.density(GRADES["MATH"], bandwidth=2).lines[0].get_data()
    close(y, stats.norm.pdf(x[:, None], GRADES["MATH"], 2).mean(axis=1))


def test_mosaic_areas_are_counts():
    table = load("caithness")
    areas = [bar.get_width() * bar.get_height() for bar in fc.plot.mosaic(table).patches]
    close(areas, table.T.to_numpy().ravel() / 5387)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"axes": (1, 7)}, "n_components=7"),
        ({"axes": (1, 1)}, "different"),
        ({"color": "competition"}, "'Competition'"),
        ({"colour": "Competition"}, "'color'"),
        ({"ellipse": "confidnce"}, "'confidence'"),
    ],
)
def test_bad_options_are_refused(options, words):
    with refused(words):
        fc.plot.rows(EVENTS, **options)


@pytest.mark.parametrize("of", [None, "columns", "categories"])
def test_columns_and_categories_of_a_mixed_table_have_one_line_of_equal_shares(of):
    ax = fc.plot.contributions(fc.famd(load("iris")), of=of)
    close(ax.lines[0].get_xdata(), 100 / (4 + 3))
