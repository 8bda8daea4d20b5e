"""How often fc.bootstrap covers the truth: python benchmarks/coverage.py [TRIALS]

Each trial draws a sample from a known population and bootstraps its analysis. The truth is the
analysis of the population, with its axes signed and ordered to suit the sample's.
"""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import factorial_course as fc

SAMPLES = 50  # resamples in a trial; the intervals allow for so few
POPULATION = 100_000
LOADINGS = np.array([[0.9, 0.8, 0.8, 0.7, 0.6, 0.3, 0.2], [-0.2, -0.3, -0.1, 0, 0.3, 0.7, 0.8]])
Random = np.random.Generator
Study = Callable[[int, Random], Any]  # the analysis of so many new observations


def numbers(n: int, random: Random, skewed: bool = False, signal: float = 1) -> pd.DataFrame:
    """Seven columns with two factors behind them, all normal or all exponential."""
    draws = random.exponential(size=(n, 9)) - 1 if skewed else random.normal(size=(n, 9))
    loadings = signal * LOADINGS
    values = draws[:, :2] @ loadings + draws[:, 2:] * np.sqrt(1 - np.square(loadings).sum(axis=0))
    return pd.DataFrame(values, columns=list("abcdefg"))


def rows(
    method: Callable[..., Any],
    n: int,
    random: Random,
    *,
    cut: str = "",
    weighted: bool = False,
    missing: float = 0,
    **shape: Any,
) -> Any:
    """The columns in `cut` become three classes, of which skewed data make one rare."""
    table, edges = numbers(n, random, **shape), [-0.3, 1.6] if shape.get("skewed") else [-0.4, 0.4]
    # The weights depend on the data, so that ignoring them would miss the truth.
    weights = random.uniform(0.5, 1.5, n) * np.where(table["a"] > 0, 3, 1) if weighted else None
    table["extra"] = table["a"] + table["g"] + random.normal(size=n)
    table["class"] = pd.Categorical(table["extra"] > 1)
    for name in cut:
        table[name] = pd.Categorical(np.digitize(table[name], edges))
    if missing and (cut or n < POPULATION):  # imputation aims at the complete population
        table = table.mask(random.random(table.shape) < missing)
    options = {"sup_columns": ["extra", "class"], "missing": "auto" if missing else "raise"}
    return method(table, n_components=2, weights=weights, **options)


def counts(n: int, random: Random, skewed: bool = False, signal: float = 1) -> Any:
    """A 6 × 5 table with two axes. If skewed, its margins fall by a factor of 6 and of 4."""
    x, y = np.linspace(-1, 1, 6), np.linspace(-1, 1, 5)
    odds = np.exp(signal * (1.2 * np.outer(x, y) + 2 * np.outer(x**2 - 0.5, y**2 - 0.5)))
    odds *= np.outer(np.exp(0.9 * x), np.exp(0.7 * y)) if skewed else 1
    drawn = random.multinomial(10**12 if n == POPULATION else n, odds.ravel() / odds.sum())
    return fc.ca(drawn.reshape(odds.shape), n_components=2)


pca, mca = partial(rows, fc.pca), partial(rows, fc.mca, cut="abcdefg")
famd = partial(rows, fc.famd, cut="bdf")
STUDIES: dict[str, tuple[Study, int]] = {
    "PCA, normal": (pca, 100),
    "PCA, normal, few rows": (pca, 30),
    "PCA, skewed": (partial(pca, skewed=True), 100),
    "PCA, weighted": (partial(pca, weighted=True), 100),
    "PCA, unscaled, skewed": (partial(rows, partial(fc.pca, scale=False), skewed=True), 100),
    "PCA, 10 % missing": (partial(pca, missing=0.1), 100),
    "CA": (counts, 1000),
    "CA, skewed margins": (partial(counts, skewed=True), 1000),
    "MCA": (mca, 300),
    "MCA, skewed and weighted": (partial(mca, skewed=True, weighted=True), 300),
    "FAMD": (famd, 200),
    "FAMD, skewed and weighted": (partial(famd, skewed=True, weighted=True), 200),
    "PCA of noise": (partial(pca, signal=0), 100),
    "CA of noise": (partial(counts, signal=0), 1000),
    "MCA of noise": (partial(mca, signal=0), 300),
}
# Noise has no true axes, and its true eigenvalues are known exactly.
NOISE = {"PCA of noise": 1, "CA of noise": 0, "MCA of noise": 1 / 7}


def places(result: Any) -> pd.DataFrame:
    """The points as the maps show them."""
    names = ["columns", "categories", "sup_columns", "sup_categories"]
    names += ["rows"] if hasattr(result.rows, "standard") else []
    sets = {name: points for name in names if (points := getattr(result, name, None))}
    return pd.concat({name: getattr(p, "cor", p.coord) for name, p in sets.items()})


def inside(ellipses: pd.DataFrame, truth: pd.DataFrame) -> np.ndarray:
    """Whether each ellipse holds its true point, after the flips and the swap that fit best."""
    ellipses = ellipses.dropna()
    centres, true = ellipses[["x", "y"]].to_numpy(), truth.loc[ellipses.index].to_numpy()
    fits = [true[:, ::step] * np.sign(np.sum(true[:, ::step] * centres, 0)) for step in (1, -1)]
    gaps = min((fit - centres for fit in fits), key=np.linalg.norm)
    turned = gaps @ [1, 1j] * np.exp(-1j * np.radians(ellipses["angle"].to_numpy()))
    return np.hypot(turned.real / ellipses["major"], turned.imag / ellipses["minor"]) <= 1


def coverage(name: str, trials: int) -> dict[str, float]:
    """Percent of the first two eigenvalues and of the points covered; of F1 called unstable."""
    (study, n), random = STUDIES[name], np.random.default_rng(list(STUDIES).index(name))
    found: dict[str, list[Any]] = {"eigenvalues": [], "ellipses": [], "unstable": []}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fc.DataWarning)  # of rare categories
        truth = None if name in NOISE else study(POPULATION, random)
        values = NOISE[name] if truth is None else truth.eigenvalues["eigenvalue"].iloc[:2]
        points = None if truth is None else places(truth)
        for trial in range(trials):
            boot = fc.bootstrap(study(n, random), samples=SAMPLES, seed=trial)
            bounds = boot.eigenvalues
            found["eigenvalues"] += list((bounds["lower"] <= values) & (values <= bounds["upper"]))
            found["ellipses"] += [] if points is None else list(inside(boot.ellipses(), points))
            found["unstable"].append(any("do not find F1" in note for note in boot.notes))
    return {key: 100 * float(np.mean(hits)) for key, hits in found.items() if hits}


CLOUDS: dict[str, Callable[[Random], np.ndarray]] = {
    "Three clusters, 6 σ apart": lambda random: blobs(6, random),
    "Three clusters, 3 σ apart": lambda random: blobs(3, random),
    "Round noise": lambda random: blobs(0, random),
    "One cloud, 5 times as long as wide": lambda random: blobs(0, random) * [5, 1, 1, 1],
}
CLUSTERINGS: dict[str, Callable[[np.ndarray], Any]] = {
    "kmeans": lambda table: fc.kmeans(table, 3),
    "pam": lambda table: fc.pam(table, 3),
    "hcpc": lambda table: fc.hcpc(fc.pca(table, scale=False), 3),
}


def blobs(gap: float, random: Random) -> np.ndarray:
    """90 rows in 4 dimensions, around three equidistant centres."""
    return random.normal(size=(90, 4)) + np.repeat(np.eye(3, 4), 30, axis=0) * gap / np.sqrt(2)


def stabilities(cloud: str, method: str, trials: int) -> np.ndarray:
    random = np.random.default_rng(0)
    results = (CLUSTERINGS[method](CLOUDS[cloud](random)) for _ in range(trials))
    return np.concatenate([fc.bootstrap(result, samples=20).stability for result in results])


def main(trials: int = 25) -> None:
    print("| Data | n | Trials | Eigenvalues | Ellipses | F1 called unstable |")
    print("|---" * 6 + "|")
    for name, (_, n) in STUDIES.items():
        runs = trials // 3 if "missing" in name else trials  # imputation is slow
        rates = coverage(name, runs)
        keys = ("eigenvalues", "ellipses", "unstable")
        cells = [f"{rates[key]:.0f} %" if key in rates else "" for key in keys]
        print(f"| {name} | {n:,} | {runs} | {' | '.join(cells)} |", flush=True)
    print(f"\n| Data | {' | '.join(CLUSTERINGS)} |\n" + "|---" * 4 + "|")
    for cloud in CLOUDS:
        found = [stabilities(cloud, method, max(trials // 4, 1)) for method in CLUSTERINGS]
        cells = [f"{each.mean():.2f} ({100 * np.mean(each >= 0.75):.0f} %)" for each in found]
        print(f"| {cloud} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
