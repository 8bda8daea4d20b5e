import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats
from support import (
    ACIDS,
    GENES,
    MICE,
    TEN,
    close,
    close_up_to_signs,
    load,
    reference,
    refused,
    signs,
)

import factorial_course as fc
from factorial_course.course.examples import CORRELATIONS

GRADES, CRABS = load("grades"), load("crabs")
X, Y = CRABS.iloc[:, 2:5], CRABS.iloc[:, 5:]
CASES = {"mice": (TEN, ACIDS), "grades": (GRADES.iloc[:, :2], GRADES.iloc[:, 2:]), "crabs": (X, Y)}
RESULT = fc.cca(X, Y)


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_cancor_and_manova(case):
    (x, y), theirs = CASES[case], reference("two_tables")["cca"][case]
    result = fc.cca(x, y, n_components=None)
    close(result.correlations, theirs["cor"])
    # cancor gives each variable a sum of squares of 1, where ours have variance 1.
    a, b = (
        np.array(theirs[k])[:, : len(theirs["cor"])] * len(x) ** 0.5 for k in ("xcoef", "ycoef")
    )
    flips = signs(result.x.functions, a)
    close(result.x.functions, a * flips)
    close(result.y.functions, b * flips)
    close(result.y.rows.coord, (y - y.mean()) @ b * flips)
    close(result.tests, theirs["tests"])
    p_values = np.array(theirs["tests"])[:, -1]
    assert np.allclose(result.tests["p_value"], p_values, rtol=1e-6, atol=1e-300)
    fit = result.regression()
    close(fit.hypothesis, theirs["H"])
    close(fit.error, theirs["E"])
    close(np.vstack([fit.intercept, fit.coefficients]), theirs["B"])
    close(fit.r2, np.diag(fit.hypothesis) / np.diag(fit.hypothesis + fit.error))


def test_the_variables_are_standardised_and_correlated_only_in_pairs():
    result = fc.cca(TEN, ACIDS, n_components=None)
    v, w, rho = result.x.rows.coord, result.y.rows.coord, np.diag(result.correlations)
    both = np.hstack([v, w])
    close(both.T @ both / 40, np.block([[np.eye(10), rho], [rho, np.eye(10)]]))
    close(result.x.columns.cor["F2"], TEN.corrwith(v["F2"]))
    close(result.x.other_columns.cor, result.y.columns.cor @ rho)
    close(result.columns.cor, np.vstack([result.x.columns.cor, result.x.other_columns.cor]))
    close(result.x.rows.cos2.sum(axis=1), 1)
    close(result.y.rows.contrib.sum(), 100)
    close(result.x.standard_functions, result.x.functions.mul(TEN.std(ddof=0), axis=0))
    close(result.y.explained["redundancy"].sum(), 100 * result.regression().r2.mean())
    close(result.y.explained["redundancy"], result.y.explained["variance"] @ rho**2)
    close(result.x.explained["variance"].sum(), 100)


def test_the_eigenvalues_are_those_of_the_regression():
    fit = RESULT.regression()
    roots = linalg.eigvalsh(fit.hypothesis, fit.error)[::-1]
    close(RESULT.axis_tests["eigenvalue"], roots)
    close(RESULT.eigenvalues["eigenvalue"], roots / (1 + roots))


def test_one_column_each_is_the_test_of_a_correlation():
    result, theirs = fc.cca(GRADES["MATH"], -GRADES["FRAN"]), stats.pearsonr(*GRADES.T.values[::2])
    close(result.correlations, theirs.statistic)
    close(result.tests["p_value"], theirs.pvalue)
    close(result.y.transform(-GRADES["FRAN"]), result.y.rows.coord)


def test_the_chi_square_tests_follow_their_formulas():
    tests, squared = fc.canonical_tests(CORRELATIONS, 40, 10, 21), np.square(CORRELATIONS)
    for k, line in enumerate(tests.axis_tests.itertuples()):
        log = np.log(1 - squared[k:]).sum()
        close(line.chi2, -(39 - 16) * log)
        close(line.lawley, -(39 - k - 16 + (1 / squared[:k]).sum()) * log)
        close(line.lawley_p_value, stats.chi2.sf(line.lawley, (10 - k) * (21 - k)))
    assert tests.axis_tests["p_value"].iloc[0] < 1e-4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0.9], 30, 2, 3), "all min"),
        (([0.3, 0.9], 30, 2, 3), "decreasing"),
        (([1.2, 0.9], 30, 2, 3), "from 0 to 1"),
        (([0.9, np.nan], 30, 2, 3), "from 0 to 1"),
        (([0.9, 0.3], 5, 2, 3), "forced"),
        (([0.9, 0.3], 30.5, 2, 3), "whole"),
    ],
)
def test_impossible_correlations_are_refused(arguments, words):
    with refused(words):
        fc.canonical_tests(*arguments)


@pytest.mark.parametrize("ridge", [0.5, (2, 0)])
def test_a_ridge_solves_the_penalised_eigenproblem(ridge):
    result, (kx, ky) = fc.cca(GENES, ACIDS, ridge=ridge), np.broadcast_to(ridge, 2)
    cor = np.corrcoef(GENES, ACIDS, rowvar=False)
    sxx, sxy, syy = cor[:120, :120], cor[:120, 120:], cor[120:, 120:]
    between = sxy @ np.linalg.solve(syy + ky * np.eye(21), sxy.T)
    values, vectors = linalg.eigh(between, sxx + kx * np.eye(120))
    close(result.eigenvalues["eigenvalue"], values[::-1][:21], 1e-7)
    a = vectors[:, ::-1][:, :5]
    close_up_to_signs(result.x.standard_functions, a / np.diag(a.T @ sxx @ a) ** 0.5, 1e-7)
    close(result.correlations[:5], result.x.rows.coord.corrwith(result.y.rows.coord))
    assert result.tests is None and "Ridge" in repr(result)
    assert (result.x.rows.cos2.sum(axis=1) <= 1).all()


def test_forced_correlations_get_a_warning():
    with pytest.warns(fc.DataWarning, match="forces 2 canonical.*ridge="):
        result = fc.cca(GENES.iloc[:, :20], ACIDS)
    assert (result.correlations == 1).sum() == 2 and result.tests is None
    with pytest.warns(fc.DataWarning, match="forces 21"):
        close(fc.cca(GENES, ACIDS, ridge=(0, 1)).correlations, 1)
    assert fc.cca(GENES.iloc[:, :18], ACIDS).correlations.max() < 1


def test_a_shared_column_gives_a_correlation_of_one():
    result = fc.cca(X, Y.assign(FL=X["FL"]))
    assert result.correlations["F1"] == 1 and result.tests.loc["Wilks", "p_value"] == 0
    assert {"x.FL", "y.FL"} < set(result.columns.cor.index) and "FL" in result.y.functions.index


def test_redundant_columns_change_neither_axes_nor_tests():
    result = fc.cca(X.assign(total=X.sum(axis=1)), Y)
    close(result.tests, RESULT.tests)
    close_up_to_signs(result.rows.coord, RESULT.rows.coord)
    assert "4 columns of rank 3" in repr(result)


def test_null_correlations_have_no_axis():
    design = linalg.hadamard(8)[:, 1:]
    result = fc.cca(design[:, :2], design[:, [0, 2]] + design[:, [3, 4]])
    close(result.correlations, [0.5**0.5])
    assert len(result.axis_tests) == 2
    with refused("uncorrelated"):
        fc.cca(design[:, :2], design[:, 2:4])


def test_counts_are_repeated_rows_and_weights_are_relative():
    times = np.arange(200) % 3
    repeated = fc.cca(X.loc[X.index.repeat(times)], Y.loc[X.index.repeat(times)])
    counted, weighted = fc.cca(X.assign(n=times), Y, counts="n"), fc.cca(X, Y, weights=times / 7)
    close(counted.tests, repeated.tests)
    close(counted.regression().error, repeated.regression().error)
    close(weighted.y.functions, repeated.y.functions)
    assert weighted.tests.loc["Roy", "df2"] == 133 - 1 - 3


def test_flip_turns_both_tables_and_results_pickle():
    flipped = pickle.loads(pickle.dumps(RESULT)).flip(2)
    close(flipped.y.transform(Y), RESULT.y.rows.coord * [1, -1])
    close(flipped.transform(X), flipped.rows.coord)
    close(flipped.y.other_columns.cor, RESULT.y.other_columns.cor * [1, -1])


@pytest.mark.parametrize("noise", [1, 1e-6])
def test_a_tall_table_takes_linear_memory_and_loses_no_digit(noise):
    x, y = np.random.default_rng(0).normal(size=(2, 100_000, 4))
    y[:, :2] += x[:, :2] * [1, 0.3]
    angles = linalg.subspace_angles(x - x.mean(axis=0), y - y.mean(axis=0))
    x[:, 1] = x[:, 0] + noise * x[:, 1]
    tracemalloc.start()
    result = fc.cca(x, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    close(result.correlations, np.cos(angles)[::-1])
    assert peak < 10 * (x.nbytes + y.nbytes)


def test_categories_stand_for_their_indicators():
    dummies = pd.get_dummies(MICE["diet"], dtype=float)
    result, plain = fc.cca(TEN, MICE["diet"]), fc.cca(TEN, dummies.iloc[:, 1:])
    close(result.tests, plain.tests)
    close(result.y.rows.coord, plain.y.rows.coord)
    ridged = fc.cca(TEN, MICE["diet"], ridge=1)
    close(ridged.y.functions, fc.cca(TEN, dummies, ridge=1).y.functions)
    with refused("diet", "lard"):
        result.y.transform({"diet": "lard"})


def test_indicators_on_one_side_give_discriminant_analysis():
    flowers = load("iris")[20:]
    afd = fc.afd(flowers, "Species", scaling="total")
    result = fc.cca(flowers.iloc[:, :4], flowers["Species"])
    close(result.correlations**2, afd.eigenvalues["power"])
    close(result.axis_tests["eigenvalue"], afd.eigenvalues["eigenvalue"])
    close_up_to_signs(result.x.rows.coord, afd.rows.coord)
    close_up_to_signs(result.x.functions, afd.functions.loc[flowers.columns[:4]])


def test_indicators_on_both_sides_give_correspondence_analysis():
    table = load("caithness")
    cells = table.stack().rename_axis(["eyes", "hair"]).reset_index(name="n")
    result, ca = fc.cca(cells[["eyes", "n"]], cells["hair"], counts="n"), fc.ca(table)
    close(result.eigenvalues, ca.eigenvalues)
    flips = signs(result.x.rows.coord, ca.rows.coord.loc[cells["eyes"]]) * result.correlations
    close(result.x.rows.coord * flips, ca.rows.coord.loc[cells["eyes"]])
    close(result.y.rows.coord * flips, ca.columns.coord.loc[cells["hair"]])
