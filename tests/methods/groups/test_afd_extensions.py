"""Analyses of an analysis, against ade4."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import close, close_up_to_signs, load, reference, refused, signs

import factorial_course as fc
from factorial_course.plot.views import views

R = reference("groups")["ade4"]
BEETLES, CRABS, TROUT, PROTEINS, BIRDS = map(
    load, ["beetles", "crabs", "trout", "proteins", "birds"]
)
LOGS = np.log(CRABS.iloc[:, 2:])
SHAPE, KIND = (
    LOGS.sub(LOGS.mean(axis=1), axis=0),
    CRABS["sp"].astype(str) + CRABS["sex"].astype(str),
)


@cache
def first(name):
    """A first analysis with one axis kept, and its groups."""
    method, data, groups, options = {
        "beetles": (fc.pca, BEETLES, "species", {"sup_columns": "species"}),
        "weighted": (fc.pca, BEETLES.iloc[:, 1:], BEETLES["species"], {"weights": range(1, 75)}),
        "logs": (fc.pca, SHAPE, KIND, {"scale": False}),
        "ornaments": (fc.mca, TROUT.iloc[:, 58:], TROUT["gen"], {"min_share": 0}),
        "mixed": (fc.famd, TROUT.iloc[:, 53:62], TROUT["gen"], {}),
        "proteins": (fc.ca, PROTEINS, "location", {"sup_columns": "location"}),
        "birds": (
            fc.ca,
            BIRDS.iloc[:, 2:],
            BIRDS["region"].astype(str) + BIRDS["stage"].astype(str),
            {},
        ),
    }[name]
    return method(data, n_components=1, **options), groups


@pytest.mark.parametrize("name", R)
def test_afd_matches_discrimin(name):
    result, theirs = fc.afd(*first(name), scaling="total", n_components=2), R[name]["afd"]
    close(result.eigenvalues["power"], theirs["eig"])
    sign = signs(result.centres, theirs["gc"])
    close(result.centres * sign, theirs["gc"])
    close(result.rows.coord[:40] * sign, theirs["li"])
    close(result.columns.cor * sign, theirs["va"])
    close_up_to_signs(result.component_cor.T, (theirs["cp"] * sign).T)
    close(result.transform(result.data.iloc[:3, ::-1]), result.rows.coord[:3])
    if name in ("beetles", "weighted"):
        close(result.standard_functions * sign, theirs["fa"])
    elif name in ("logs", "proteins", "birds"):
        close(result.functions * sign, theirs["fa"])


def test_correlations_with_the_components_follow_the_signs_of_both_analyses():
    pca = fc.pca(BEETLES, sup_columns="species", n_components=None).flip("F3")
    result = fc.afd(pca, "species").flip("F2")
    cor = np.corrcoef(pca.rows.coord.T, result.rows.coord.T)[:6, 6:]
    close(result.component_cor, cor)
    arrows = fc.plot.partial_axes(result, n_axes=4).collections[0]
    close(np.column_stack([arrows.U, arrows.V]), cor[:4])


@pytest.mark.parametrize("name", R)
def test_between_and_within_match_bca_and_wca(name):
    between, within = (f(*first(name), n_components=2) for f in (fc.between, fc.within))
    for result, theirs, rows in (
        (between, R[name]["between"], "ls"),
        (within, R[name]["within"], "li"),
    ):
        close(result.eigenvalues["eigenvalue"], theirs["eig"])
        close(result.percent, 100 * theirs["ratio"])
        sign = signs(result.columns.coord, theirs["co"])
        close(result.columns.coord * sign, theirs["co"])
        close(result.rows.coord[:40] * sign, theirs[rows])
        close(result.rows.contrib.sum(), 100)
    close_up_to_signs(between.centres, R[name]["between"]["li"])
    close(between.percent + within.percent, 100)
    close(between.flip(1).transform(between.data), between.rows.coord * [-1, 1])
    close(within.transform(within.data, groups=first(name)[1]), within.rows.coord)
    close(fc.permutation_test(within, permutations=1).statistic, between.percent)


def test_the_birds_have_five_strong_axes():
    assert (fc.afd(*first("birds")).eigenvalues["power"] > 0.8).sum() == 5


def test_the_first_metric_does_not_matter_to_afd():
    plain = fc.afd(SHAPE, KIND)
    for other in (fc.afd(*first("logs")), fc.afd(SHAPE.iloc[:, 1:], KIND)):
        close(other.tests, plain.tests)
        close_up_to_signs(other.rows.coord, plain.rows.coord)
        close(other.predict_proba(SHAPE), plain.predict_proba(SHAPE))
        close(other.box_m(), plain.box_m())


def test_between_assigns_to_the_nearest_centre_in_the_first_metric():
    analysis, groups = first("beetles")
    z = fc.pca(BEETLES, sup_columns=groups, n_components=None).rows.coord
    distances = {
        g: ((z - c) ** 2).sum(axis=1) for g, c in z.groupby(BEETLES[groups]).mean().iterrows()
    }
    result = fc.between(analysis, groups, n_components=1)
    assert result.predict(BEETLES).tolist() == pd.DataFrame(distances).idxmin(axis=1).tolist()


def test_within_rebuilds_the_table_and_can_be_analysed_again():
    removed = fc.within(fc.pca(CRABS, sup_columns=["sp", "sex"]), "sp")
    lengths = CRABS.iloc[:, 2:]
    means = lengths.groupby(CRABS["sp"]).transform("mean")
    close(removed.reconstruct(5), lengths)
    close(removed.reconstruct(0), means)
    chained, plain = fc.afd(removed, "sex"), fc.afd(lengths - means, CRABS["sex"])
    close(chained.functions, plain.functions)
    close(chained.predict_proba(CRABS), plain.predict_proba(lengths - means))
    close(removed.transform(CRABS.iloc[0]), removed.rows.coord[:1])
    with refused("centre", "'sp'"):
        removed.transform(lengths)
    with refused("no analysed group", "'B'"):
        removed.transform(CRABS[:1].assign(sp="X"))


def with_gaps(data):
    return data.mask((np.arange(data.size) % 37 == 0).reshape(data.shape))


SOME = TROUT[::22]
CHAINS = {
    "pca": (lambda d: fc.pca(d, column_weights=[1, 2, 3, 4, 5]), SOME.iloc[:, 38:43]),
    "ca": (fc.ca, PROTEINS.iloc[: len(SOME), :5].set_axis(SOME.index)),
    "mca": (lambda d: fc.mca(d, sup_categories="ocpr=m1"), SOME[["ocpr", "ocpn", "frd"]]),
    "famd": (
        lambda d: fc.famd(d, missing="impute"),
        with_gaps(SOME[["PRAD", "PNAD", "PRAA", "frd"]]),
    ),
    "mfa": (
        lambda d: fc.mfa(d, {"a": ["PRAD", "PNAD"], "b": "frd", "c": "PRAA"}, scale={"a": False}),
        SOME[["PRAD", "PNAD", "PRAA", "frd"]],
    ),
    "hmfa": (
        lambda d: fc.hmfa(d, {"a": {"r": ["PRAD", "PRAA"], "n": "PNAD"}, "b": "frd"}),
        SOME[["PRAD", "PNAD", "PRAA", "frd"]],
    ),
    "within": (
        lambda d: fc.within(fc.pca(d, sup_columns="frd"), "frd"),
        SOME[["PRAD", "PNAD", "frd"]],
    ),
}


@pytest.mark.parametrize("name", CHAINS)
@pytest.mark.parametrize("method", [fc.afd, fc.between])
def test_each_fold_repeats_the_whole_chain(name, method):
    analyse, data = CHAINS[name]
    groups = pd.Series(np.arange(len(data)) % 2, data.index)
    checked = fc.cross_validate(method(analyse(data), groups), folds="loo")
    for row in data.index[:6]:
        rule = method(analyse(data.drop(index=row)), groups.drop(index=row))
        assert checked.predicted[row] == rule.predict(data.loc[[row]]).item()
        if method is fc.afd:
            close(checked.probabilities.loc[[row]], rule.predict_proba(data.loc[[row]]))


COUNTS, PLACES = PROTEINS.iloc[::10, :6], PROTEINS["location"][::10]
FIRSTS = {
    "ca": fc.ca,
    "scaled": lambda d, **o: fc.pca(d, weights=range(1, len(d) + 1), **o),
    "unscaled": lambda d, **o: fc.pca(d, scale=False, **o),
    "within": lambda d, **o: fc.within(fc.ca(d, **o), np.arange(len(d)) % 2),
}


@pytest.mark.parametrize("name", FIRSTS)
@pytest.mark.parametrize("method", [fc.afd, fc.between, fc.within])
def test_a_supplementary_copy_of_a_column_lands_on_the_original(name, method):
    result = method(FIRSTS[name](COUNTS.assign(copy=COUNTS.iloc[:, 0]), sup_columns="copy"), PLACES)
    for aid in ("coord", "cor", "cos2"):
        close(getattr(result.sup_columns, aid), getattr(result.columns, aid)[:1])


@pytest.mark.parametrize("role", [None, "level"])
def test_a_column_that_is_constant_in_each_group_has_no_correlation_within(role):
    result = fc.within(fc.pca(COUNTS.assign(level=PLACES.cat.codes / 7), sup_columns=role), PLACES)
    close((result.sup_columns if role else result.columns).cor.loc["level"], np.zeros(5))


@pytest.mark.parametrize("role", [None, "even"])
def test_a_column_with_equal_centres_has_no_correlation_between(role):
    even = COUNTS.iloc[:, 0] - COUNTS.iloc[:, 0].groupby(PLACES).transform("mean")
    result = fc.between(fc.pca(COUNTS.assign(even=even), sup_columns=role), PLACES)
    close((result.sup_columns if role else result.columns).cor.loc["even"], np.zeros(2))


@pytest.mark.parametrize("name", ["ca", "within"])
@pytest.mark.parametrize("method", [fc.afd, fc.between, fc.within])
def test_axes_built_on_a_ca_are_described_by_profiles(name, method):
    result, totals = method(FIRSTS[name](COUNTS), PLACES), COUNTS.sum(axis=1)
    both = COUNTS.div(totals, axis=0).join(result.rows.coord["F1"])
    cov = np.cov(both.T, aweights=totals)
    described = fc.describe_axes(result, alpha=1).numeric.loc["F1", "cor"]
    close(described[COUNTS.columns], (cov[-1] / np.sqrt(np.diag(cov) * cov[-1, -1]))[:-1])


def test_an_unseen_category_is_refused_or_counted_as_an_error():
    data = TROUT[::12][["ocpr", "frd"]].astype(str)
    data.iloc[0, 0] = "odd"
    result = fc.between(fc.mca(data), np.arange(len(data)) % 2)
    with refused("ocpr", "new"):
        result.predict(data.assign(ocpr="new"))
    checked = fc.cross_validate(result, folds=3)
    assert checked.predicted.isna().tolist() == [True] + [False] * (len(data) - 1)
    assert "1 row could not" in repr(checked)


@pytest.mark.parametrize("method", [fc.afd, fc.between, fc.within])
def test_sparse_counts_and_their_supplementary_rows(method):
    counts, groups = PROTEINS.iloc[::10, :20].to_numpy(), PROTEINS["location"][::10].tolist()
    counts, groups = np.vstack([counts, counts[:1]]), groups + groups[:1]
    dense, thin = (
        method(fc.ca(table, sup_rows=len(groups) - 1), groups)
        for table in (counts, sparse.csr_array(counts))
    )
    close(thin.rows.coord, dense.rows.coord)
    close(thin.sup_rows.coord, dense.rows.coord[:1])
    if method is not fc.within:
        close(*(fc.cross_validate(result, folds=2).confusion for result in (thin, dense)))


def test_misuse_is_refused():
    analysis, groups = first("beetles")
    with refused("weights", "first analysis"):
        fc.afd(analysis, groups, weights=range(74))
    with refused("between", "pca, ca, mca, famd or mfa", "DataFrame"):
        fc.between(BEETLES, groups)
    with refused("Missing", "Drop"):
        fc.within(analysis, BEETLES[groups].where(BEETLES.index > 0))
    with refused("no spread", "species="):
        fc.afd(fc.famd(BEETLES), groups)
    with pytest.warns(fc.DataWarning, match="sup_columns"):
        fc.between(fc.famd(BEETLES), groups)
    with refused("alike"):
        fc.within(fc.pca(np.repeat([[0.1, 0.7], [0.3, 0.2]], 3, axis=0)), list("aaabbb"))
    with refused("same centre"):
        fc.between(fc.pca(np.tile([[0.1, 0.7], [0.3, 0.2]], (2, 1))), list("aabb"))


def test_a_category_with_no_count_is_ignored_and_the_views_draw():
    data = TROUT[::12][["ocpr", "frd"]].astype(str)
    data.iloc[0, 0] = "odd"
    analysis, groups = fc.mca(data, counts=np.sign(range(len(data)))), np.arange(len(data)) % 3
    assert fc.afd(analysis, groups).confusion.to_numpy().sum() == len(data) - 1
    for method in (fc.afd, fc.between, fc.within):
        result = method(analysis, groups)
        ax = getattr(fc.plot, views(result)["Categories"].function)(result)
        assert {text.get_text() for text in ax.texts} >= set(result.categories.coord.index)
