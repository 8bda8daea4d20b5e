import numpy as np
import pytest
from support import ACIDS, GENES, TEN, close, load, reference, refused, signs

import factorial_course as fc

SIX = ACIDS.iloc[:, :6]
CASES = {
    "scaled": ((TEN - TEN.mean()) / TEN.std(ddof=0), (SIX - SIX.mean()) / SIX.std(ddof=0), 5),
    "unscaled": (TEN, SIX, 5),
    "wide": (GENES, ACIDS[["C16.0"]], 4),
}


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_r(case):
    (x, y, q), theirs = CASES[case], reference("two_tables")["pls"][case]
    result = fc.pls(x, y, scale=False, n_components=q)
    flips = signs(result.rows.coord, theirs["scores"])
    for key, ours in {
        "scores": result.rows.coord,
        "loadings": result.x_loadings,
        "loading.weights": result.vectors,
        "Yloadings": result.y_loadings,
        "Yscores": result.y_scores,
        "projection": result.functions,
    }.items():
        close(ours, np.array(theirs[key]) * flips)
    close(np.vstack([result.intercept, result.coefficients]), theirs["coefficients"])
    close(result.explained["x"], theirs["explained"])
    close(result.predict(x, 2), theirs["fitted_by_two"])


def test_scaling_is_undone_in_predictions():
    result, standard = fc.pls(TEN, SIX), fc.pls(*CASES["scaled"][:2], scale=False)
    close(result.rows.coord, standard.rows.coord)
    fitted = standard.predict(CASES["scaled"][0]) * SIX.std(ddof=0) + SIX.mean()
    close(result.predict(TEN), fitted)
    close(TEN @ result.coefficients + result.intercept, fitted)
    close(result.flip(2).predict(TEN), fitted)
    close(result.predict(TEN[:1], 0), [SIX.mean()])
    close(result.explained["cumulative_y"].iloc[-1], 100 * (fitted.corrwith(SIX) ** 2).mean())
    close(result.columns.cor["F2"], TEN.join(SIX).corrwith(result.rows.coord["F2"]))
    with refused("q", "0 to 5"):
        result.predict(TEN, 6)


def test_every_component_gives_least_squares():
    slopes = np.linalg.lstsq(TEN - TEN.mean(), SIX - SIX.mean())[0]
    close(fc.pls(TEN, SIX, n_components=None).coefficients, slopes)
    close(fc.pls(GENES, SIX, n_components=None).predict(GENES), SIX)


def test_a_table_predicting_itself_gives_its_pca():
    grades = load("grades")
    close(fc.pls(grades, grades).rows.coord, fc.pca(grades).rows.coord)
    close(fc.pls(grades, grades).eigenvalues, fc.pca(grades).eigenvalues)


def test_components_stop_when_nothing_is_left_to_predict():
    components = fc.pca(TEN).rows.coord
    assert fc.pls(TEN, components["F1"] + components["F3"]).rows.coord.shape == (40, 2)


def test_the_importance_for_one_component_is_the_correlation():
    cor = TEN.corrwith(SIX["C16.0"]).abs()
    close(fc.pls(TEN, SIX["C16.0"], n_components=1).vip, cor / np.sqrt((cor**2).mean()))
    close((fc.pls(TEN, SIX).vip ** 2).mean(), 1)
