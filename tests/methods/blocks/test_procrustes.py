"""GPA and Procrustes MFA against FactoMineR, SciPy, planted configurations and identities."""

from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import orthogonal_procrustes
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group
from support import close, load, reference, refused

import factorial_course as fc

WINE, DECATHLON = load("wine"), load("decathlon")
SENSES = dict(list(fc.datasets.blocks("wine").items())[:4])
CASES = {
    "gpa": (WINE, SENSES, True),
    "gpa_rigid": (WINE, SENSES, False),
    "gpa_decathlon": (DECATHLON, {k: DECATHLON.columns[2 * k : 2 * k + 2] for k in range(5)}, True),
}
BOTH = pytest.mark.parametrize("method", [fc.gpa, fc.pmfa])


def planted(noise):
    """One cloud in three dimensions, turned, resized and moved into blocks of 3 to 6 columns."""
    random = np.random.default_rng(1)
    truth = random.normal(size=(15, 3)) * [3, 2, 1]
    frames = {}
    for k, size in enumerate([1, 2, 0.5, 7]):
        seen = truth @ ortho_group.rvs(3 + k, random_state=k)[:3]
        seen += noise * random.normal(size=seen.shape)
        frames[f"b{k}"] = pd.DataFrame(size * seen + 10 * k).add_prefix(f"b{k}.")
    return truth, pd.concat(frames.values(), axis=1), {b: list(f) for b, f in frames.items()}


@pytest.mark.parametrize("case", CASES)
def test_gpa_is_no_worse_than_factominer(case):
    (data, blocks, dilate), theirs = CASES[case], reference("mfa")[case]
    ours = fc.gpa(data, blocks, dilate=dilate)
    assert ours.converged and ours.residual <= theirs["blocks"][-1] + 1e-9
    for name in ("rv", "rv_std", "similarity"):
        close(getattr(ours, name), theirs[name])
    # Both stop where the criterion is flat, which leaves the parts less exact than their sum.
    close(ours.row_fit, theirs["rows"][:-1], 2e-3)
    close(ours.block_fit["residual"], theirs["blocks"][:-1], 2e-3)
    close(ours.block_fit["dilation"], theirs["dilation"] if dilate else 1, 2e-3)


@BOTH
def test_a_planted_configuration_is_recovered(method):
    truth, data, blocks = planted(0)
    result = method(data, blocks)
    assert result.residual < 1e-12 and result.rows.coord.shape == (15, 3)
    assert procrustes(truth, result.rows.coord)[2] < 1e-20
    sizes = result.block_fit["dilation"] * [1, 2, 0.5, 7]
    close(sizes, sizes.iloc[0])
    for partial in result.partial.values():
        close(partial, result.rows.coord)
    truth, data, blocks = planted(0.1)
    assert procrustes(truth, method(data, blocks).rows.coord.iloc[:, :3])[2] < 0.002


@BOTH
def test_configurations_keep_their_shape_and_the_residuals_add_up(method):
    result = method(WINE, SENSES, n_components=None)
    partial = {name: coord.to_numpy() for name, coord in result.partial.items()}
    for name, size in result.block_fit["dilation"].items():
        close(pdist(partial[name]), size * pdist(WINE[SENSES[name]]))
        close(result.rotations[name] @ result.rotations[name].T, np.eye(len(SENSES[name])))
        disparity = procrustes(partial[name], result.rows.coord)[2]
        close(result.block_fit.loc[name, "similarity"], np.sqrt(1 - disparity))
    total = sum(np.square(coord).sum() for coord in partial.values())
    pairs = sum(np.square(a - b).sum(axis=1) for a, b in combinations(partial.values(), 2))
    close(result.row_fit["residual"], 100 * pairs / 4 / total)
    close(result.residuals.sum(), result.block_fit["residual"])
    close(method(WINE, SENSES, n_components=2).residuals, result.residuals)


def test_the_consensus_is_the_mean_on_its_principal_axes():
    result = fc.gpa(WINE, SENSES, sup_columns=["Soil", "Typical"], n_components=None)
    close(np.mean(list(result.partial.values()), axis=0), result.rows.coord)
    alone = fc.pca(
        result.rows.coord.join(WINE[["Soil", "Typical"]]),
        scale=False,
        sup_columns=["Soil", "Typical"],
        n_components=None,
    )
    close(result.eigenvalues, alone.eigenvalues)
    close(result.rows.contrib, alone.rows.contrib)
    close(result.sup_categories.v_test, alone.sup_categories.v_test)
    close(result.sup_columns.cor, alone.sup_columns.cor)
    close(result.columns.cor.loc["Nuance"], result.rows.coord.corrwith(WINE["Nuance"]))


def test_two_configurations_have_the_closed_form():
    result = fc.gpa(WINE, {name: SENSES[name] for name in ("visual", "taste")})
    close(result.residual, 50 * (1 - result.similarity.iloc[0, 1]))


def test_further_starts_escape_a_local_minimum():
    blocks = {k: [2 * k, 2 * k + 1] for k in range(8)}
    gains = []
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(size=(8, 16))
        gains.append(fc.gpa(noise, blocks, n_starts=1).residual - fc.gpa(noise, blocks).residual)
    assert min(gains) >= 0 and max(gains) > 0.1


def test_stopping_short_is_reported():
    with pytest.warns(fc.DataWarning, match="did not converge.*max_iter"):
        result = fc.gpa(WINE, SENSES, max_iter=2)
    assert not result.converged and result.n_iter == 2 and "Not converged" in repr(result)


@pytest.mark.parametrize("dilate", [False, True])
def test_pmfa_rotates_each_block_onto_the_mfa(dilate):
    result = fc.pmfa(WINE, SENSES, dilate=dilate, n_components=None)
    mfa = fc.mfa(WINE, SENSES, scale=False, n_components=10)
    target = mfa.rows.coord.to_numpy()
    close(result.rows.coord, target)
    for name, columns in SENSES.items():
        cloud = np.pad(WINE[columns] - WINE[columns].mean(), [(0, 0), (0, 10 - len(columns))])
        rotation, product = orthogonal_procrustes(cloud, target)
        common = np.sqrt(mfa.eigenvalues.iloc[0, 0] * mfa.blocks.weight[name])
        size = product / np.square(cloud).sum() if dilate else common
        close(result.partial[name], size * cloud @ rotation)
    clouds = np.array(list(result.partial.values()))
    around_mean = result.residual / 100 * np.square(clouds).sum()
    gap = result.distortion * np.linalg.norm(clouds.mean(axis=0)) * np.linalg.norm(target)
    close(np.square(clouds - target).sum(), around_mean + 4 * gap)


def test_the_standardised_rv_uses_the_moments_over_every_order():
    data = np.random.default_rng(0).exponential(size=(6, 5))
    a, b = (z @ z.T for z in np.split(data - data.mean(axis=0), [2], axis=1))
    every = np.array([np.sum(a * b[np.ix_(p, p)]) for p in permutations(range(6))])
    blocks = {"a": [0, 1], "b": [2, 3, 4]}
    close(fc.gpa(data, blocks).rv_std.iloc[0, 1], (every[0] - every.mean()) / every.std())
    assert fc.gpa(data[:3], blocks).rv_std.isna().all(axis=None)


@BOTH
def test_flipping_turns_the_configurations_with_the_reference(method):
    result = method(WINE, SENSES, n_components=2)
    flipped = result.flip(2)
    close(flipped.partial["taste"], result.partial["taste"] * [1, -1])
    close(flipped.transform(WINE), flipped.rows.coord)


@BOTH
def test_configurations_are_numeric_and_at_least_two(method):
    with refused("at least 2 active blocks"):
        method(WINE, {"taste": SENSES["taste"]})
    with refused("Soil", "categorical"):
        method(WINE, SENSES | {"origin": ["Soil"]})
    with refused("dilate"):
        method(WINE, SENSES, dilate="no")
