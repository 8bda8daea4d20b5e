"""Inputs that break other tools, for smooth and fpca, and their figures."""

import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

YEARS = load("fort_collins")
RESULT = fc.fpca(YEARS, smoothing=1)
both = pytest.mark.parametrize("method", [fc.smooth, fc.fpca])


@both
def test_the_grid_is_given_or_read_from_the_names(method):
    times = np.arange(12) ** 2
    expected = method(YEARS, smoothing=50, grid=times).fitted
    dates = pd.Timestamp("2020") + pd.to_timedelta(times, "D")
    for data, grid in [
        (YEARS.set_axis(times, axis=1), None),
        (YEARS.set_axis(times.astype(str), axis=1).iloc[:, ::-1], None),
        (YEARS.set_axis(dates, axis=1), None),
        (YEARS.set_axis(dates.to_period("D"), axis=1), None),
        (YEARS.set_axis(dates.date, axis=1), None),
        (YEARS, dates),
        (YEARS.iloc[:, ::-1], pd.Series(times, YEARS.columns)),
        (YEARS.to_numpy(), times.tolist()),
        (YEARS.astype("Float64").set_axis(["a"] * 101), times),
    ]:
        close(method(data, smoothing=50, grid=grid).fitted, expected)


def test_one_curve_can_be_given_alone():
    curve, expected = YEARS.loc[1950], fc.smooth(YEARS, smoothing=1).fitted.loc[[1950]]
    for data in (curve, curve.to_numpy(), curve.tolist(), YEARS.loc[[1950]]):
        close(fc.smooth(data, smoothing=1).fitted, expected)


@both
def test_dated_curves_are_evaluated_at_dates(method):
    dates = pd.Timestamp("2020") + pd.to_timedelta(np.arange(12) ** 2, "D")
    result = method(YEARS, smoothing=50, grid=dates)
    close(result.evaluate(dates), result.fitted)
    close(result.evaluate(pd.Timestamp("2020-01-03")), result.evaluate(2))
    assert result.evaluate(dates).columns.equals(dates)
    assert fc.plot.fitted_curves(result).get_xlabel() == "Days since 2020-01-01"
    for at in (dates, "May", [[1], [1, 2]], np.ones((2, 2)), np.nan):
        with refused("at must be", "finite numbers"):
            method(YEARS, smoothing=1).evaluate(at)


@both
def test_names_that_may_hide_uneven_times_get_a_note(method):
    data = YEARS.set_axis([f"day{day**2}" for day in range(12)], axis=1)
    assert "'day0' are not times" in repr(method(data, smoothing=1))
    assert not method(data, smoothing=1, grid=range(12)).notes
    assert not method(YEARS, smoothing=1).notes


def test_a_gap_in_a_lone_curve_costs_only_its_time():
    whole = YEARS.loc[1950]
    curve, times = whole.mask(whole.index == "May"), np.delete(np.arange(1, 13), 4)
    expected = fc.smooth(curve.dropna(), smoothing=1, grid=times).fitted
    with refused("no value at 'May'", 'missing="drop"'):
        fc.smooth(curve)
    for data, grid in [(curve, None), (curve.to_numpy(), range(12)), (curve.tolist(), None)]:
        result = fc.smooth(data, smoothing=1, grid=grid, missing="drop")
        close(result.fitted, expected)
        assert "Dropped 1 time" in repr(result)


def test_new_and_supplementary_curves_land_on_their_originals():
    close(RESULT.transform(YEARS.loc[1950][::-1]), RESULT.rows.coord.loc[[1950]])
    data = pd.concat([YEARS, YEARS.loc[[1950]].rename({1950: 0})])
    result = fc.fpca(data.assign(copy=data["May"]), smoothing=1, sup_rows=0, sup_columns="copy")
    close(result.sup_rows.cos2, RESULT.rows.cos2.loc[[1950]])
    close(result.sup_columns.coord, RESULT.columns.coord.loc[["May"]])


def test_order_offsets_and_constant_times_do_no_harm():
    close(fc.fpca(YEARS[::-1], smoothing=1).rows.coord[::-1], RESULT.rows.coord)
    close(fc.fpca(YEARS + 1e9, smoothing=1).rows.coord, RESULT.rows.coord, 1e-6)
    close(fc.smooth(YEARS + 1e9).fitted - 1e9, fc.smooth(YEARS).fitted, 1e-4)
    close(fc.fpca(YEARS.assign(Jan=0), smoothing=1).columns.cor.loc["Jan"], 0)
    close(fc.smooth([5] * 6).fitted, 5)
    assert len(fc.fpca(YEARS[:3], smoothing=1).eigenvalues) == 2


@both
def test_gaps_are_refused_or_dropped_with_a_note(method):
    data = YEARS.copy()
    data.loc[1950, "May"] = np.nan
    with refused(r"'May' \(1\)", "1950"):
        method(data)
    result = method(data, missing="drop")
    assert result.dropped.tolist() == [1950] and "Dropped 1 row" in repr(result)


@both
@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (YEARS[:0], {}, "empty"),
        (YEARS.iloc[:, :2], {}, "at least 3 points"),
        (np.zeros((2, 4001)), {}, "limit is 4,000"),
        (YEARS.assign(place="x"), {}, "place.*sup_columns"),
        (YEARS.assign(May=np.inf), {}, "Infinite.*May"),
        (YEARS, {"smoothing": -1}, "at least 0"),
        (YEARS, {"smoothing": "gvc"}, "Did you mean 'gcv'"),
        (YEARS, {"smooting": 1}, "Did you mean 'smoothing'"),
        (YEARS, {"grid": range(11)}, "12 columns"),
        (YEARS, {"grid": [0, *range(11)]}, "same time twice"),
        (YEARS, {"grid": YEARS.columns}, "finite numbers"),
        (YEARS, {"quadrature": "no"}, "True or False"),
    ],
)
def test_nonsense_is_refused_with_a_remedy(method, data, options, words):
    with refused(words):
        method(data, **options)


@both
@pytest.mark.parametrize("rows", [2, 101])
def test_every_view_draws(method, rows):
    result = method(YEARS[:rows], smoothing=1)
    for view in views(result).values():
        ax = getattr(fc.plot, view.function)(result, **view.fixed)
        ax.figure.canvas.draw()
        assert ax.has_data()


def test_figures_show_the_result():
    above, mean, _ = (line.get_ydata() for line in fc.plot.mean_and_component(RESULT).lines)
    step = 2 * RESULT.rows.coord["F1"].std(ddof=0) * RESULT.eigenfunctions.loc["Jan", "F1"]
    close([mean[0], above[0] - mean[0]], [RESULT.mean["Jan"], step])
    ax = fc.plot.row_path(RESULT, axes=(2, 3))
    close(ax.lines[-1].get_xydata(), RESULT.rows.coord[["F2", "F3"]].tail(25))
    assert len(shown_texts(ax)) == 25 and overlaps(ax) == 0


def test_curves_are_named_as_typed_and_sampled_when_many():
    ax = fc.plot.fitted_curves(fc.smooth(YEARS[:6].set_axis(AWKWARD_LABELS)))
    assert [text.get_text() for text in ax.get_legend().get_texts()] == AWKWARD_LABELS
    many = fc.smooth(np.tile(YEARS, (6, 1)))
    assert fc.plot.fitted_curves(many, color=np.arange(606) % 2).get_title() == "500 of 606 curves"
    with refused("606|500", "fc.cut"):
        fc.plot.fitted_curves(many, color=np.arange(606))


def test_fpca_imputes_as_pca_does():
    data = YEARS.copy()
    data.loc[1950, "May"] = np.nan
    result = fc.fpca(data, smoothing=1, missing="impute")
    close(result.data, fc.pca(data, scale=False, missing="impute").data)
    close(result.transform(data), result.rows.coord, 1e-6)
    assert result.filled["column"].tolist() == ["May"]
