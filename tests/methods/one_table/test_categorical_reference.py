"""CA, MCA and FAMD against FactoMineR, and the corrected percentages against R's ca."""

import numpy as np
import pytest
from support import close, close_up_to_signs, load, reference, signs

import factorial_course as fc


def as_text(data):
    """With its categories in the order of the text, as the R script has them."""
    return data.astype(dict.fromkeys(data.select_dtypes("category"), str))


R = reference("categorical")
CAITHNESS, RIDERSHIP = load("caithness"), load("ridership")
TEA, CANCER = as_text(load("tea")).iloc[:, :22], as_text(load("breast_cancer"))
PATIENTS = CANCER.loc[CANCER.index.repeat(CANCER["count"])].drop(columns="count")
CREDIT = load("credit").dropna()[:400]
TIMES, PERSON = 1 + np.arange(300) % 3, {"sup_columns": TEA.columns[18:]}
SUP = PERSON | {"sup_rows": range(295, 300)}
CASES = {
    ("ca", "caithness"): (CAITHNESS, {}),
    ("ca", "tall"): (RIDERSHIP, {"sup_rows": RIDERSHIP.index[17:], "sup_columns": ["Sat", "Sun"]}),
    ("ca", "wide"): (RIDERSHIP.T, {}),
    ("ca", "proteins"): (load("proteins"), {"sup_columns": "location"}),
    ("ca", "two_rows"): (CAITHNESS.iloc[[0, 3], :3], {}),
    ("mca", "tea"): (TEA.iloc[:, :18], {}),
    ("mca", "sup"): (TEA, SUP),
    ("mca", "burt"): (TEA, SUP | {"coding": "burt"}),
    ("mca", "counts"): (TEA, PERSON | {"counts": TIMES}),
    ("mca", "patients"): (PATIENTS, {}),
    ("mca", "wide"): (TEA.iloc[::25, np.r_[0:4, 7:10, 12:18]], {}),
    ("famd", "iris"): (load("iris"), {}),
    ("famd", "credit"): (CREDIT, {}),
    ("famd", "sup"): (CREDIT, {"sup_columns": ["Status", "Price"]}),
    ("famd", "counts"): (CREDIT[:300], {"counts": TIMES}),
    ("famd", "wide"): (load("wine"), {}),
}
SETS = {
    "ca": {"row": "rows", "col": "columns", "row.sup": "sup_rows", "col.sup": "sup_columns"},
    "mca": {"ind": "rows", "var": "categories", "ind.sup": "sup_rows"},
    "famd": {"ind": "rows", "quanti.var": "columns", "quali.var": "categories"},
}
EXTRA = {"quanti.sup": "sup_columns", "quali.sup": "sup_categories"}


@pytest.mark.parametrize(("method", "case"), CASES)
def test_agrees_with_factominer(method, case):
    (data, options), theirs = CASES[method, case], R[method][case]
    options = options | ({} if method == "ca" else {"min_share": 0})
    result = getattr(fc, method)(data, n_components=3, **options)
    eigenvalues = np.array(theirs["eig"])
    eigenvalues = eigenvalues[eigenvalues[:, 0] > 1e-20]
    shown = result.eigenvalues.iloc[: 3 if method == "famd" else None, :3]
    close(shown, eigenvalues)
    sets, q = SETS[method] | EXTRA, result.rows.coord.shape[1]
    first = np.reshape(theirs[next(iter(sets))]["coord"], (-1, q))
    flips = signs(result.rows.coord[:12], first)
    for key in set(sets) & set(theirs):
        ours = getattr(result, sets[key])
        for name in {"coord", "cor", "v.test", "cos2", "contrib"} & set(theirs[key]):
            values = getattr(ours, name.replace(".", "_"))[: 12 if key in ("row", "ind") else None]
            sign = 1 if name in ("cos2", "contrib") else flips
            if (case, name) == ("burt", "v.test"):
                # FactoMineR applies the indicator table's formula to Burt's shrunk coordinates,
                # which is no longer a standard score.
                values = values * shown["eigenvalue"][:q] ** 0.25
            close(values, np.reshape(theirs[key][name], (-1, q)) * sign)
    if method == "mca":
        close(result.eta2, theirs["var"]["eta2"])
    if method == "famd":
        close(result.eta2, theirs["var"]["coord"][len(result.columns) :])
    if "quali.sup" in theirs:
        close(result.sup_eta2, theirs["quali.sup"]["eta2"])


def test_standard_coordinates_and_distances_agree_with_ca():
    result, theirs = fc.ca(RIDERSHIP, n_components=3), R["standard"]
    for ours, side in ((result.rows, "row"), (result.columns, "col")):
        close_up_to_signs(ours.standard, np.array(theirs[f"{side}coord"])[:, :3])
        close(np.sqrt(ours.dist2), theirs[f"{side}dist"])


@pytest.mark.parametrize("coding", ["indicator", "burt"])
@pytest.mark.parametrize(
    ("case", "data"),
    [("tea", TEA.iloc[:, :18]), ("patients", PATIENTS), ("three", TEA.iloc[:, 15:18])],
)
def test_the_corrections_agree_with_ca(case, data, coding):
    ours, theirs = fc.mca(data, coding=coding).eigenvalues, R["corrections"][case]
    inertia = np.array(theirs["inertia"])
    close(ours["greenacre"][: len(inertia)], theirs["greenacre"])
    close(ours["benzecri"][: len(inertia)], 100 * inertia / inertia.sum())
    close(ours[["benzecri", "greenacre"]][len(inertia) :].sum(), 0)


def test_setting_categories_aside_agrees_with_factominer():
    habits, theirs = TEA.iloc[:, :18], R["specific"]
    aside = fc.mca(habits).categories.coord.index[[30, 33]]
    result = fc.mca(habits, n_components=3, sup_categories=aside)
    close(result.eigenvalues["eigenvalue"], np.array(theirs["eig"])[:, 0])
    close_up_to_signs(result.rows.coord[:12], theirs["ind"]["coord"])
    close_up_to_signs(result.categories.coord, theirs["var"]["coord"])
    close(result.categories.contrib, theirs["var"]["contrib"])
