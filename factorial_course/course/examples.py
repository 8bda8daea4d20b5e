"""How each printed table is computed from the data. The tests compare them all."""

from typing import Any

import numpy as np
import pandas as pd

import factorial_course as fc

# Baccini and Besse print these for the mice, but not the intensities from which they come.
CORRELATIONS = [0.990983, 0.978581, 0.957249, 0.891429, 0.799633]
CORRELATIONS += [0.794380, 0.770976, 0.635902, 0.626384, 0.325094]


def computed_tables() -> dict[str, Any]:
    """By the name of their file in datasets/printed."""
    examples = [_pupils, _lecture_notes, _caithness_ca, _mice, _caithness, _trout, _birds, _wines]
    return {name: table for example in examples for name, table in example().items()}


def _pupils() -> dict[str, Any]:
    """Chapter 3: the nine pupils of Baccini and Besse, §3.2."""
    grades = fc.datasets.load("grades")
    result = fc.pca(grades, scale=False)
    rows, eigenvalues = result.rows, result.eigenvalues
    eigenvalues[["share", "cumulative"]] = eigenvalues[["percent", "cumulative"]] / 100
    eigenvalues.loc["total"] = eigenvalues[["eigenvalue", "share"]].sum()
    parts = [rows.weight, rows.coord, rows.inertia]
    parts += [rows.contrib.add_prefix("contrib "), rows.cos2.add_prefix("cos2 ")]
    return {
        "grades_summary": fc.describe(grades).numeric,
        "grades_correlations": fc.association(grades, measure="pearson"),
        "grades_covariances": fc.association(grades, measure="covariance"),
        "grades_eigenvalues": eigenvalues,
        "grades_columns": result.columns.cor,
        "grades_rows": pd.concat(parts, axis=1),
    }


def _sums_of_squares(result: Any) -> pd.DataFrame:
    table, n = result.anova, len(result.rows)
    for part, df in (("between", "df1"), ("within", "df2")):
        table[f"SS {part}"] = n * table[part]
        table[f"MS {part}"] = n * table[part] / table[df]
    return table


def _lecture_notes() -> dict[str, Any]:
    """Chapter 4: the examples of the lecture notes RD7."""
    two = fc.afd(fc.datasets.load("two_classes"), "class")
    iris = fc.datasets.load("iris")
    flowers = fc.afd(iris, "Species")
    scores = fc.afd(iris, "Species", scaling="total").rows.coord
    return {
        "two_classes_matrix": np.linalg.solve(two.within, two.between),
        "iris_anova": _sums_of_squares(flowers),
        "iris_wilks": flowers.tests,
        "iris_functions": flowers.functions,
        "iris_pseudo_f": _sums_of_squares(fc.afd(scores, iris["Species"])),
        "cattle_tests": fc.afd(fc.datasets.load("cattle"), "breed").tests,
    }


def _caithness() -> dict[str, Any]:
    """Chapter 11: Chessel's examples are this one and the next two."""
    cells = fc.datasets.load("caithness").rename_axis(columns="hair").stack().reset_index(name="n")
    hair = fc.mca(cells, counts="n", sup_columns="eyes")
    result, total = fc.afd(hair, "eyes"), fc.afd(hair, "eyes", scaling="total")
    # The constant that MASS picks gives each function mean 0, weighted by the variances within.
    constant = np.average(result.functions, axis=0, weights=result.anova["within"])
    eigenvalues = result.eigenvalues
    assert total.categories is not None
    return {
        "caithness_afd_means": result.means.join(result.priors),
        "caithness_afd_functions": result.functions - constant,
        "caithness_afd_eigenvalues": eigenvalues.assign(proportion=eigenvalues["percent"] / 100),
        "caithness_afd_scores": pd.concat([total.categories.coord, total.centres]),
    }


def _trout() -> dict[str, Any]:
    trout, blocks = fc.datasets.load("trout"), fc.datasets.blocks("trout")
    gen, ornaments = trout["gen"], trout[blocks["ornament"]]
    logs = np.log(trout[blocks["morphometry"]].dropna(axis=1))
    analyses = {
        "shape": fc.pca(logs.sub(logs.mean(axis=1), axis=0), scale=False),
        "colour": fc.pca(trout[blocks["colour"]]),
        "counts": fc.pca(trout[blocks["meristic"]]),
        "ornaments": fc.mca(ornaments, min_share=0),
    }
    scores = pd.DataFrame({k: fc.afd(a, gen).rows.coord["F1"] for k, a in analyses.items()})
    scores *= np.sign(scores.corr()["shape"]) * [1, 1, -1, 1]  # the source's choice of signs
    between = fc.between(analyses["ornaments"], gen)
    crossed = pd.get_dummies(ornaments).groupby(gen).sum()
    routes = {"between": between, "ca": fc.ca(crossed)}
    return {
        "trout_sizes": gen.value_counts(),
        "trout_correlations": scores.corr(),
        "trout_between": pd.DataFrame({k: r.eigenvalues["eigenvalue"] for k, r in routes.items()}),
        "trout_agreement": [between.rows.coord["F1"].corr(scores["ornaments"])],
    }


def _birds() -> dict[str, Any]:
    birds = fc.datasets.load("birds")
    return {"birds_sizes": pd.crosstab(birds["region"], birds["stage"])}


def _caithness_ca() -> dict[str, Any]:
    """Chapter 5: the eyes and hair of Caithness, as Chessel prints their analysis."""
    result = fc.ca(fc.datasets.load("caithness"))
    return {
        "caithness_ca_eigenvalues": result.eigenvalues,
        "caithness_ca_rows": result.rows.coord,
        "caithness_ca_columns": result.columns.coord,
        "caithness_ca_standard": result.columns.standard,
    }


def _mice() -> dict[str, Any]:
    """Chapter 10: the forty mice of Baccini and Besse, §10.3."""
    acids = fc.datasets.load("mice")[fc.datasets.blocks("mice")["fatty_acids"]]
    tests = fc.canonical_tests(CORRELATIONS, n=40, p=10, q=21)
    roots = tests.eigenvalues
    roots[["share", "cumulative"]] = roots[["percent", "cumulative"]] / 100
    return {
        "mice_fatty_acids": acids.describe().T,
        "mice_eigenvalues": roots.assign(difference=roots["eigenvalue"].diff(-1)),
        "mice_wilks": tests.axis_tests,
    }


def _step(result: Any, axis: str) -> pd.DataFrame:
    table = pd.DataFrame({"r2": result.r2[axis], "power": result.power[axis]}).T
    table.loc["sum of products", "eigenvalue"] = result.eigenvalues.loc[axis, "eigenvalue"]
    return table


def _wines() -> dict[str, Any]:
    """Chapter 15: the Loire wines in Casin, §8.2."""
    wine, blocks = fc.datasets.load("wine"), fc.datasets.blocks("wine")

    def analysis(*names: str) -> Any:
        return fc.afd_tm(wine, {name: blocks[name] for name in names}, "Label")

    whole = analysis(*blocks)
    return {
        "casin_eigenvalues": whole.eigenvalues,
        "casin_step_1": _step(whole, "F1"),
        "casin_step_2": _step(whole, "F2"),
        "casin_blocks_1_3": _step(analysis("smell_at_rest", "smell_shaken"), "F1"),
        "casin_blocks_1_4": _step(analysis("smell_at_rest", "taste"), "F1"),
    }
