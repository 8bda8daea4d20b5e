"""One small analysis for each public method, for the tests that must hold for all of them."""

from functools import cache

from support import load

import factorial_course as fc

IRIS, GRADES, TEA = load("iris").iloc[::3], load("grades"), load("tea").iloc[:80, 12:20]
WINE = load("wine").iloc[:, :12]
SENSES = {name: fc.datasets.blocks("wine")[name] for name in list(fc.datasets.blocks("wine"))[:2]}
PARTS = {"sepal": list(IRIS)[:2], "petal": list(IRIS)[2:4]}
CURVES, TIMES = load("temperatures"), load("decathlon")


def events():
    return fc.pca(TIMES, sup_columns=["Rank", "Points", "Competition"], sup_rows=["Karpov"])


def flowers():
    return fc.pca(IRIS, sup_columns="Species")


RECIPES = {
    "describe": lambda: fc.describe(load("credit").head(100)),
    "correlation_ratio": lambda: fc.correlation_ratio(IRIS["Sepal.Length"], IRIS["Species"]),
    "independence": lambda: fc.independence(load("caithness")),
    "describe_axes": lambda: fc.describe_axes(events()),
    "describe_groups": lambda: fc.describe_groups(IRIS, "Species"),
    "choose_dimension": lambda: fc.choose_dimension(events()),
    "pca": lambda: events().flip("F2"),
    "bootstrap": lambda: fc.bootstrap(events(), samples=20),
    "varimax": lambda: fc.varimax(events(), n_components=2),
    "ca": lambda: fc.ca(load("caithness")),
    "mca": lambda: fc.mca(TEA, sup_columns=["age", "sex"]),
    "famd": lambda: fc.famd(WINE),
    "afd": lambda: fc.afd(IRIS, "Species"),
    "stepwise": lambda: fc.stepwise(load("cattle"), "breed"),
    "between": lambda: fc.between(flowers(), "Species"),
    "within": lambda: fc.within(flowers(), IRIS["Species"].to_numpy()),
    "cross_validate": lambda: fc.cross_validate(fc.afd(IRIS, "Species"), folds=3),
    "permutation_test": lambda: fc.permutation_test(fc.afd(IRIS, "Species"), permutations=99),
    "cca": lambda: fc.cca(IRIS[PARTS["sepal"]], IRIS[PARTS["petal"]]),
    "canonical_tests": lambda: fc.canonical_tests([0.8, 0.2], 40, 2, 3),
    "pls": lambda: fc.pls(TIMES.iloc[:, :10], TIMES[["Points"]], n_components=3),
    "mds": lambda: fc.mds(load("road_distances")),
    "hclust": lambda: fc.hclust(GRADES),
    "kmeans": lambda: fc.kmeans(CURVES, 3),
    "pam": lambda: fc.pam(load("road_distances"), 3, precomputed=True),
    "hcpc": lambda: fc.hcpc(events(), k=3),
    "varclus": lambda: fc.varclus(TIMES.iloc[:, :10]),
    "silhouettes": lambda: fc.silhouettes(fc.kmeans(CURVES, 3)),
    "smooth": lambda: fc.smooth(CURVES.head(5)),
    "fpca": lambda: fc.fpca(CURVES, n_components=2),
    "mfa": lambda: fc.mfa(WINE, SENSES | {"origin": ["Label", "Soil"]}, sup_blocks="origin"),
    "hmfa": lambda: fc.hmfa(WINE, {"senses": SENSES, "origin": ["Label", "Soil"]}),
    "pmfa": lambda: fc.pmfa(WINE, SENSES),
    "gpa": lambda: fc.gpa(WINE, SENSES),
    "statis": lambda: fc.statis(WINE, SENSES),
    "indscal": lambda: fc.indscal(WINE, SENSES),
    "gcca": lambda: fc.gcca(WINE, SENSES),
    "pls_path": lambda: fc.pls_path(WINE, SENSES),
    "afd_tm": lambda: fc.afd_tm(IRIS, PARTS, "Species"),
    "statis_lda": lambda: fc.statis_lda(IRIS, PARTS, "Species"),
}


@cache
def analysis(name):
    return RECIPES[name]()
