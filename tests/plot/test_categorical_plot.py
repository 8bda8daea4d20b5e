import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

CAITHNESS, TEA = load("caithness"), load("tea")
CA = fc.ca(CAITHNESS)


def positions(ax):
    """Where the labelled points are, in the order of their labels' creation."""
    return [(text.get_text(), text.xy) for text in ax.texts if text.xycoords == "data"]


def two_sets(kind, table=CAITHNESS.add_prefix("hair ")):  # noqa: B008
    result = fc.ca(table)
    places = pd.DataFrame(dict(positions(fc.plot.correspondence(result, kind=kind)))).T
    return result, places.loc[table.index].to_numpy(), places.loc[table.columns].to_numpy()


@pytest.mark.parametrize("kind", ["biplot", "asymmetric_rows", "asymmetric_columns"])
def test_scalar_products_are_departures_from_independence(kind):
    result, rows, columns = two_sets(kind)
    close(rows @ columns.T, result.reconstruct(2) / result.reconstruct(0) - 1)


@pytest.mark.parametrize("family", ["barycentric", "asymmetric"])
def test_one_set_is_at_the_barycentres_of_the_other(family):
    result, rows, columns = two_sets(f"{family}_rows")
    close(rows, result.row_profiles @ columns)
    result, rows, columns = two_sets(f"{family}_columns")
    close(columns, result.column_profiles.T @ rows)


@pytest.mark.parametrize(("kind", "table"), [("principal", "coord"), ("standard", "standard")])
def test_the_symmetric_maps(kind, table):
    result, rows, columns = two_sets(kind)
    close(rows, getattr(result.rows, table).iloc[:, :2])
    close(columns, getattr(result.columns, table).iloc[:, :2])


def test_categories_of_any_result_and_of_chosen_variables():
    result = fc.mca(TEA.iloc[:, :23], sup_columns=TEA.columns[18:23])
    assert overlaps(fc.plot.categories(result)) == 0
    places = dict(positions(fc.plot.categories(result, variables=["Tea", "age_Q"], axes=(1, 3))))
    assert len(places) == 8
    close(places["age_Q=+60"], result.sup_categories.coord.loc["age_Q=+60", ["F1", "F3"]])
    flowers = fc.pca(load("iris"), sup_columns="Species")
    assert len(positions(fc.plot.categories(flowers, rows=True))) == 3
    assert "Categories" in views(flowers) and "Categories" not in views(CA)
    with refused("no categories"):
        fc.plot.categories(CA)
    with refused("Did you mean 'price'"):
        fc.plot.categories(result, variables="prices")


def test_variables_are_drawn_at_r2_and_eta2():
    result = fc.famd(load("iris"))
    places = dict(positions(fc.plot.variables(result)))
    close(places["Species"], result.eta2.iloc[0, :2])
    close(places["Sepal.Width"], result.columns.cos2.iloc[1, :2])


def test_labels_are_shown_as_typed():
    counts = np.random.default_rng(0).integers(1, 50, size=(6, 3))
    ax = fc.plot.correspondence(fc.ca(pd.DataFrame(counts, index=AWKWARD_LABELS)))
    assert set(AWKWARD_LABELS) <= {text.get_text() for text in shown_texts(ax)}
    data = TEA[["Tea", "how", "sugar"]].set_axis(["=1+1", "_a", "$5 to $10"], axis=1)
    legend = fc.plot.categories(fc.mca(data)).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == data.columns.tolist()


@pytest.mark.parametrize(
    "result",
    [
        fc.ca(CAITHNESS.iloc[:3, :4], sup_rows="blue", sup_columns="red"),
        fc.mca(TEA[["sugar", "age", "sex"]], sup_columns=["age", "sex"]),
        fc.famd(TEA[["sugar", "age"]], n_components=1),
    ],
    ids=["ca", "mca", "famd"],
)
def test_every_view_draws_with_a_single_axis(result):
    assert result.rows.coord.shape[1] == 1
    for view in views(result).values():
        assert getattr(fc.plot, view.function)(result, **view.fixed).has_data()
    assert "Explorer" in repr(fc.explore(result))


def test_a_map_of_no_variable_is_refused():
    with refused("variables", "no column"):
        fc.plot.categories(fc.mca(TEA.iloc[:, :3]), variables=[])


def test_a_lone_variable_is_named_in_the_legend_and_not_in_each_label():
    ax = fc.plot.categories(fc.mca(TEA.iloc[:, :18]), variables="Tea")
    assert set(dict(positions(ax))) == set(TEA["Tea"])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["Tea"]
