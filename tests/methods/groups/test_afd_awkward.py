"""Awkward inputs to the analyses of groups, and their figures."""

import numpy as np
import pandas as pd
import pytest
from support import AWKWARD_LABELS, close, load, overlaps, refused, shown_texts

import factorial_course as fc
from factorial_course.plot.views import views

BEETLES, CATTLE = load("beetles"), load("cattle")
X, SPECIES = BEETLES.drop(columns="species"), BEETLES["species"]
RESULT = fc.afd(X, SPECIES)
METHODS = {
    "afd": fc.afd,
    "stepwise": fc.stepwise,
    "between": lambda data, groups, **options: fc.between(fc.pca(data, **options), groups),
    "within": lambda data, groups, **options: fc.within(fc.pca(data, **options), groups),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def test_one_row_alone_and_columns_by_name():
    row = X.loc[5]
    for new in (X.loc[[5]].iloc[:, ::-1].assign(more="x"), row, row.to_dict(), row.to_numpy()):
        close(RESULT.transform(new), RESULT.rows.coord.loc[[5]])
        assert RESULT.predict(new).tolist() == ["Concinna"]
    with refused("head"):
        RESULT.predict(X.drop(columns="head"))
    close(RESULT.predict_proba(X[:1] * 1e6).sum(axis=1), 1)


@every_method
def test_a_supplementary_copy_lands_on_the_original(method):
    data = pd.concat([X, X[:1]], ignore_index=True).assign(copy=lambda d: d["aede1"])
    groups = [*SPECIES, SPECIES[0]]
    result = method(data, groups, weights=range(1, 76), sup_rows=74, sup_columns="copy")
    close(result.sup_rows.coord, result.rows.coord[:1])
    close(result.sup_rows.cos2, result.rows.cos2[:1])
    if method in (fc.afd, fc.stepwise):
        close(result.sup_columns.coord, result.columns.coord.loc[["aede1"]])


@every_method
def test_order_labels_units_and_unused_groups_change_nothing(method):
    expected = method(X, SPECIES).rows.coord
    shuffled = X.sample(frac=1, random_state=0).iloc[:, ::-1]
    close(method(shuffled, SPECIES).rows.coord.sort_index(), expected)
    close(method(X, SPECIES.cat.add_categories("none")).rows.coord, expected)
    close(method(X.to_numpy(), SPECIES.cat.codes.tolist()).rows.coord, expected)
    close(
        method(X.set_axis(list("ab") * 37).astype("Int64"), SPECIES.tolist()).rows.coord, expected
    )
    close(method(X + 1e9, SPECIES).rows.coord, expected, 1e-6)
    close(method(X * [1e-6, 1e6, 1, 1, 1, 1], SPECIES).rows.coord, expected, 1e-6)
    with refused("labels", "differ"):
        method(X, SPECIES.set_axis(range(1, 75)))


@pytest.mark.parametrize("column", ["head", "species"])
def test_gaps_are_refused_or_dropped_on_request(column):
    data = BEETLES.assign(**{column: BEETLES[column].where(BEETLES.index > 0)})
    with refused(rf"'{column}' \(1\)", "missing="):
        fc.afd(data, "species")
    dropped = fc.afd(data, "species", missing="drop")
    close(dropped.functions, fc.afd(BEETLES[1:], "species").functions)
    assert "Dropped 1 row" in repr(dropped)


def test_a_group_without_weight_is_only_projected():
    result = fc.afd(X, SPECIES, weights=(SPECIES != "Concinna") * 1)
    close(result.tests, fc.afd(X[21:], SPECIES[21:]).tests)
    assert fc.cross_validate(result, folds=2).confusion.to_numpy().sum() == 53


def test_axes_stop_at_the_rank():
    redundant = fc.afd(X.assign(sum=X["head"] + X["aede1"]), SPECIES)
    close(redundant.tests, RESULT.tests)
    close(redundant.predict_proba(redundant.data), RESULT.predict_proba(X))
    assert fc.afd(X[["head"]], SPECIES).centres.shape == (3, 1)
    in_line = X - X.groupby(SPECIES).transform("mean") + SPECIES.cat.codes.to_numpy()[:, None]
    assert len(fc.afd(in_line, SPECIES).eigenvalues) == 1


@pytest.mark.parametrize("sizes", [(1, 73), (1, 40, 33)])
def test_a_group_of_one_works_and_is_never_recognised_when_held_out(sizes):
    result = fc.afd(X, np.repeat(range(len(sizes)), sizes), priors="equal")
    checked = fc.cross_validate(result, folds=3)
    assert checked.confusion.iloc[0].tolist()[0] == 0 and checked.confusion.iloc[0].sum() == 1


def test_a_column_that_a_fold_makes_constant_is_left_out_of_that_fold():
    rare = fc.afd(CATTLE.assign(rare=[1] + [0] * 22), "breed")
    ours, theirs = (fc.cross_validate(r, folds="loo") for r in (rare, fc.afd(CATTLE, "breed")))
    close(ours.probabilities[:1], theirs.probabilities[:1])


CODES = SPECIES.cat.codes


@pytest.mark.parametrize(
    ("data", "groups", "options", "words"),
    [
        (X.assign(flat=0.1), SPECIES, {}, "Constant.*flat"),
        (X.assign(code=CODES), SPECIES, {}, "no spread.*'code'"),
        (X.assign(mix=X["head"] + CODES), SPECIES, {}, "no spread.*combination"),
        (X[18:24], SPECIES[18:24], {}, "span 5 dimensions.*only 4.*between"),
        (pd.concat([X, X], ignore_index=True), [0] * 74 + [1] * 74, {}, "same centre"),
        (X, ["a"] * 74, {}, "group 'a'"),
        (X, range(74), {}, "74 groups"),
        (X, None, {}, "groups is needed"),
        (X[:0], [], {}, "empty"),
        (X[:1], ["a"], {}, "at least 2 rows"),
        (X.assign(head=np.inf), SPECIES, {}, "Infinite"),
        (BEETLES, "specis", {}, "Did you mean 'species'"),
        (BEETLES.assign(big=X["head"] > 50), "species", {}, "'big'.*famd"),
        (X, SPECIES, {"n_components": 0}, "n_components"),
        (X, SPECIES, {"scaling": "totl"}, "Did you mean 'total'"),
        (X, SPECIES, {"prior": "equal"}, "Did you mean 'priors'"),
        (X, SPECIES, {"priors": [1, 2]}, "3 groups"),
        (X, SPECIES, {"priors": [1, -1, 1]}, "positive.*Heikert"),
        (X, SPECIES, {"priors": {"Concinna": 1}}, "lacks"),
    ],
)
def test_nonsense_is_refused_with_a_remedy(data, groups, options, words):
    with refused(words):
        fc.afd(data, groups, **options)


def test_validation_refuses_nonsense():
    for options in ({"folds": 1}, {"folds": "lo"}, {"repeats": 0}, {"folds": "loo", "repeats": 2}):
        with refused(list(options)[-1]):
            fc.cross_validate(RESULT, **options)
    with refused("predicts groups"):
        fc.cross_validate(fc.pca(X))
    with refused("5,000", "folds=10"):
        fc.cross_validate(fc.afd(np.arange(5001.0), np.arange(5001) < 9), folds="loo")
    with refused("fails without the rows", "no inverse"):
        fc.cross_validate(fc.afd(X[17:25], SPECIES[17:25]), folds=2)


@pytest.mark.parametrize("check", [fc.cross_validate, fc.permutation_test])
def test_huge_counts_are_refused_before_they_are_listed(check):
    with refused("20,000,000", "loo"):
        check(fc.afd(X, SPECIES, counts=np.full(len(X), 10**6)))


def test_stepwise_reads_a_new_array_in_the_order_of_the_table():
    result = fc.stepwise(X, SPECIES, enter=1, remove=1)
    assert result.selected != X.columns.tolist()
    close(result.transform(X.to_numpy()), result.rows.coord)


@pytest.mark.parametrize("two", [True, False])
@pytest.mark.parametrize("name", ["afd", "between"])
def test_every_view_draws_with_labels_as_typed(name, two):
    groups = np.array(AWKWARD_LABELS)[[1, 4, 0]][CODES % (3 - two)]
    result = METHODS[name](X.set_axis(AWKWARD_LABELS, axis=1), groups)
    for shown in (
        result,
        fc.cross_validate(result, folds=2),
        fc.permutation_test(result, permutations=9),
    ):
        for view in views(shown).values():
            getattr(fc.plot, view.function)(shown, **view.fixed).figure.canvas.draw()
    ax = fc.plot.group_map(result)
    assert {text.get_text() for text in ax.get_legend().get_texts()} >= set(groups)
    assert {text.get_text() for text in shown_texts(ax)} == (set() if two else set(groups))
    assert not overlaps(ax)


@pytest.mark.parametrize("columns", [["head"], ["head", "aede2"]])
@pytest.mark.parametrize("scaling", ["unbiased", "total"])
def test_each_row_lies_in_the_region_of_its_predicted_group(columns, scaling):
    result = fc.afd(X[columns], SPECIES, priors=[5, 2, 3], scaling=scaling).flip(1)
    ax = fc.plot.decision_regions(result)
    regions = [patch.get_path() for patch in ax.patches if patch.get_zorder() == 0]
    xy = result.rows.coord.reindex(columns=["F1", "F2"], fill_value=1.0)
    expected = pd.get_dummies(result.predict(X)).to_numpy().T
    assert np.array_equal([region.contains_points(xy) for region in regions], expected)


@every_method
def test_a_column_that_varies_only_in_dropped_rows_is_refused_with_that_cause(method):
    broken = X.index < 3
    data = X.assign(broken=broken * 1, head=X["head"].mask(broken))
    with pytest.raises(fc.DataError, match=r"'broken'.* 3 rows left out for missing values"):
        method(data, SPECIES, missing="drop")
    with pytest.raises(fc.DataError, match=r"'broken'.*Drop it\.$"):
        method(X.assign(broken=0), SPECIES)
