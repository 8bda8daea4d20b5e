"""GCCA, STATIS, INDSCAL and the PLS path approach."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from support import close, close_up_to_signs, load, reference, refused

import factorial_course as fc

WINE, BLOCKS = load("wine"), fc.datasets.blocks("wine")
SCALED = {name: (WINE[c] - WINE[c].mean()) / WINE[c].std(ddof=0) for name, c in BLOCKS.items()}
MIXED = {"origin": ["Label", "Soil"], "visual": BLOCKS["visual"], "overall": BLOCKS["overall"]}
SALIENCES = np.array([[3, 0.2, 1], [1, 1.5, 0], [0.5, 2, 0.3], [2, 1, 1]])


def standard(table):
    return table / table.std(ddof=0)


def test_gcca_takes_the_eigenvectors_of_the_sum_of_the_projectors():
    projectors = [x.to_numpy() @ np.linalg.pinv(x) for x in SCALED.values()]
    values, vectors = np.linalg.eigh(sum(projectors))
    result = fc.gcca(WINE, BLOCKS)
    close(result.eigenvalues["eigenvalue"], values[:0:-1])
    close_up_to_signs(result.rows.coord, vectors[:, :-6:-1] * 21**0.5)
    close(list(result.partial.values()), projectors @ result.rows.coord.to_numpy())
    close(result.r2.sum(), values[:-6:-1])


def test_rounding_far_from_zero_adds_no_axis_to_gcca():
    far = WINE.assign(Nuance=WINE["Nuance"] + 1e9)
    close(fc.gcca(far, BLOCKS).eigenvalues, fc.gcca(WINE, BLOCKS).eigenvalues, 1e-5)


def test_gcca_holds_cca_pca_and_mca():
    two = {name: BLOCKS[name] for name in ("visual", "taste")}
    correlations = fc.cca(*(WINE[columns] for columns in two.values())).correlations
    close(fc.gcca(WINE, two).eigenvalues["eigenvalue"][:3], 1 + correlations)
    for method, data, divisor in (
        (fc.pca, load("grades"), 1),
        (fc.mca, load("tea").iloc[:, :6], 6),
    ):
        ours, theirs = fc.gcca(data, {name: name for name in data}), method(data)
        close(ours.eigenvalues["eigenvalue"] / divisor, theirs.eigenvalues["eigenvalue"])
        close_up_to_signs(ours.rows.coord, standard(theirs.rows.coord))
    close(ours.categories.v_test.abs(), theirs.categories.v_test.abs())


@pytest.mark.parametrize(
    ("rows", "message"), [(18, "forces every R² to be 1 on 2 axes"), (11, "any variable at all")]
)
def test_links_that_too_few_rows_force_are_announced(rows, message):
    two = {name: BLOCKS[name] for name in ("smell_shaken", "taste")}
    with pytest.warns(fc.DataWarning, match=message):
        close(fc.gcca(WINE[:rows], two, n_components=2).r2, 1)


@pytest.mark.parametrize(
    ("case", "options"),
    [("scaled", {}), ("unscaled", {"scale": False}), ("weighted", {"weights": range(1, 22)})],
)
def test_statis_agrees_with_ade4(case, options):
    ours, theirs = fc.statis(WINE, BLOCKS, **options), reference("consensus")[case]
    close(ours.rv, theirs["RV"])
    close((ours.interstructure**2).sum(), theirs["RV.eig"])
    close_up_to_signs(ours.interstructure.iloc[:, :4], theirs["RV.coo"])
    close(ours.block_weights, theirs["RV.tabw"])
    close(ours.eigenvalues["eigenvalue"], theirs["C.eig"])
    close_up_to_signs(ours.rows.coord, theirs["C.li"])
    close_up_to_signs(ours.columns.coord, theirs["C.Co"])


def test_the_aids_of_statis_add_up():
    result = fc.statis(WINE, MIXED, n_components=None)
    close(result.rv, fc.mfa(WINE, MIXED).rv)
    close(np.average(list(result.partial.values()), 0, result.block_weights), result.rows.coord)
    close(result.columns.contrib.sum() + result.categories.contrib.sum(), 100)
    close(result.rows.cos2.sum(axis=1), 1)
    close(result.reconstruct()[MIXED["visual"]], WINE[MIXED["visual"]])


def test_statis_of_unrelated_blocks():
    data = pd.DataFrame({"a": [1, 1, -1, -1], "b": [1, -1, 1, -1], "c": [2, 2, 0, 0]})
    close(fc.statis(data, {"a": "a", "b": "b"}).block_weights, 0.5**0.5)
    with refused("'b'", "no weight"):
        fc.statis(data, {name: name for name in data})


@pytest.mark.parametrize("blocks", [BLOCKS, MIXED])
def test_the_path_approach_holds_mfa_and_gcca(blocks):
    ours, theirs = fc.pls_path(WINE, blocks, scheme="path"), fc.mfa(WINE, blocks)
    close(ours.eigenvalues, theirs.eigenvalues[:5])
    close(ours.rows.coord, standard(theirs.rows.coord))
    close(ours.partial["visual"], standard(theirs.partial["visual"]))
    ours, theirs = fc.pls_path(WINE, blocks, mode="B", scheme="factorial"), fc.gcca(WINE, blocks)
    close(ours.rows.coord, theirs.rows.coord, 1e-6)
    close(ours.r2, theirs.r2, 1e-6)


@pytest.mark.parametrize("mode", ["A", "B"])
@pytest.mark.parametrize("scheme", ["centroid", "factorial"])
def test_the_path_approach_is_wolds_algorithm_from_his_start(mode, scheme):
    tables = [x.to_numpy() for x in SCALED.values()]
    whole = np.hstack([x / np.linalg.norm(x, 2) for x in tables])

    def outer(x, inner):
        latent = x @ (x.T @ inner if mode == "A" else np.linalg.lstsq(x, inner)[0])
        return latent / latent.std()

    z = whole.sum(axis=1)
    for _ in range(200):
        latent = np.column_stack([outer(x, z) for x in tables])
        z = outer(whole, latent @ (latent.T @ z if scheme == "factorial" else np.ones(5)))
    result = fc.pls_path(WINE, BLOCKS, mode=mode, scheme=scheme, n_components=3)
    close_up_to_signs(result.rows.coord["F1"], z)
    close(result.r2["F1"], (z @ latent / 21) ** 2)
    close(result.rows.coord.cov(ddof=0), np.eye(3))
    taste = result.partial["taste"]
    close(SCALED["taste"] @ result.outer_weights.loc[BLOCKS["taste"]], taste)
    loadings = SCALED["taste"].T @ taste / 21
    close(result.block_cor.loc[BLOCKS["taste"]], loadings)
    close(result.communality.loc["taste"], (loadings**2).mean())


@pytest.mark.parametrize("mode", ["A", "B"])
def test_block_deflation_is_wolds_algorithm_on_the_residual_tables(mode):
    tables = [x.to_numpy() / np.linalg.norm(x, 2) for x in SCALED.values()]
    whole = np.hstack(tables)
    result = fc.pls_path(WINE, BLOCKS, mode=mode, orthogonality="block", n_components=3)

    def outer(x, inner):
        if np.linalg.norm(x) < 1e-9:
            return np.zeros(21)
        latent = x @ (x.T @ inner if mode == "A" else np.linalg.lstsq(x, inner, rcond=1e-9)[0])
        return latent / latent.std()

    for axis, z in result.rows.coord.items():  # each axis is a fixed point, on what is left
        latent = [outer(x, z.to_numpy()) for x in tables]
        close([own[axis] for own in result.partial.values()], latent, 1e-6)
        close(outer(whole, sum(latent)), z, 1e-6)
        tables = [x - np.outer(t, t @ x) / 21 for x, t in zip(tables, latent, strict=True)]
        whole = whole - np.outer(z, z @ whole) / 21
    close(result.partial["visual"].cov(ddof=0), np.eye(3))
    close(result.partial["overall"].cov(ddof=0), np.diag([1, 1, 0]))
    assert np.square(result.block_cor).sum(axis=1).max() <= 1 + 1e-9
    close(result.transform(WINE, block="taste"), result.partial["taste"])
    close(result.rows.coord["F1"], fc.pls_path(WINE, BLOCKS, mode=mode).rows.coord["F1"], 1e-6)


def test_block_deflation_of_two_blocks_in_mode_b_is_cca_and_ends_with_the_largest_block():
    two = {name: BLOCKS[name] for name in ("visual", "overall")}
    result = fc.pls_path(WINE, two, mode="B", orthogonality="block", n_components=None)
    assert list(result.rows.coord) == ["F1", "F2", "F3"]
    expected = fc.cca(*(WINE[columns] for columns in two.values())).correlations
    close((result.partial["visual"] * result.partial["overall"]).mean()[:2], expected, 1e-6)
    ax = fc.plot.two_set_scores(result, blocks=["overall", "visual"], axis=2)
    assert ax.get_xlabel() == "F2 of overall"
    assert ax.get_title() == f"Correlation {expected.iloc[1]:.3f}"
    with refused("two different blocks"):
        fc.plot.two_set_scores(result)
    plain = fc.permutation_test(fc.pls_path(WINE, two, mode="B"), permutations=19)
    assert fc.permutation_test(result, permutations=19).p_value == plain.p_value


@pytest.mark.parametrize("method", [fc.pls_path, fc.indscal])
def test_stopping_early_is_reported(method):
    with pytest.warns(fc.DataWarning, match="did not converge.* 2 iterations"):
        result = method(WINE, BLOCKS, max_iter=2)
    assert not result.converged and result.n_iter == 2 and "Not converged" in repr(result)
    assert method(WINE, BLOCKS, tolerance=1e-3).n_iter < method(WINE, BLOCKS).n_iter


def planted(n):
    """Correlated axes of variance 1, and four views that stretch, turn and shift them."""
    random = np.random.default_rng(1)
    z = random.normal(size=(n, 3)) @ (np.eye(3) + 0.2)
    z = (z - z.mean(axis=0)) / z.std(axis=0)
    turns = np.linalg.qr(random.normal(size=(4, 3, 3)))[0]
    return z, [z * w**0.5 @ turn + 5 for w, turn in zip(SALIENCES, turns, strict=True)]


@pytest.mark.parametrize(("n", "distances"), [(15, False), (20_000, False), (15, True), (70, True)])
def test_indscal_recovers_planted_axes_and_weights(n, distances):
    z, seen = planted(n)
    options = {"n_components": 3, "block_scaling": None, "n_starts": 1}
    if distances:
        result = fc.indscal({b: cdist(x, x) for b, x in enumerate(seen)}, **options)
    else:
        blocks = {b: range(3 * b, 3 * b + 3) for b in range(4)}
        result = fc.indscal(np.hstack(seen), blocks, scale=False, **options)
    assert result.converged and result.strain < 1e-10
    close_up_to_signs(result.rows.coord, z, 1e-6)
    close(result.saliences, SALIENCES, 1e-6)
    assert "The axes are correlated" in repr(result)
    close(
        cdist(result.partial[1][:9], result.partial[1][:9]), cdist(seen[1][:9], seen[1][:9]), 1e-6
    )


@pytest.mark.parametrize(("block_scaling", "order"), [("eigenvalue", 2), ("norm", "fro")])
def test_no_optimiser_lowers_the_strain_that_indscal_reports(block_scaling, order):
    products = np.array([x @ x.T / np.linalg.norm(x @ x.T, order) for x in SCALED.values()])

    def missed(values):
        z, w = values[:42].reshape(21, 2), values[42:].reshape(5, 2)
        return np.square(products - np.einsum("ik,bk,jk->bij", z, w, z) / 21).sum(axis=(1, 2))

    result, totals = (
        fc.indscal(WINE, BLOCKS, block_scaling=block_scaling),
        (products**2).sum(axis=(1, 2)),
    )
    ours = np.concatenate([result.rows.coord, result.saliences]).ravel()
    close(result.fit, 1 - missed(ours) / totals)
    close(result.strain, missed(ours).sum() / totals.sum())
    model = np.einsum("ik,bk,jk->bij", result.rows.coord, result.saliences, result.rows.coord) / 21
    close(result.flip("F1").residuals, 100 * np.square(products - model).sum(2).T / totals.sum())
    start, bounds = np.random.default_rng(0).random(52), [(None, None)] * 42 + [(0, None)] * 10
    best = minimize(lambda values: missed(values).sum(), start, bounds=bounds, tol=1e-13)
    close(result.strain, best.fun / totals.sum(), 1e-5)
    assert result.strain <= best.fun / totals.sum() + 1e-12


def test_indscal_of_distances_is_that_of_their_blocks():
    options = {"counts": 1 + np.arange(21) % 3, "sup_rows": ["T2"], "n_starts": 1}
    matrices = {
        b: pd.DataFrame(cdist(WINE[c], WINE[c]), WINE.index, WINE.index) for b, c in BLOCKS.items()
    }
    matrices["taste"] = matrices["taste"].iloc[::-1, ::-1]
    ours, theirs = fc.indscal(matrices, **options), fc.indscal(WINE, BLOCKS, scale=False, **options)
    close(ours.saliences, theirs.saliences, 1e-6)
    close(ours.residuals, theirs.residuals, 1e-6)
    close(ours.residuals.sum().sum(), 100 * ours.strain)
    close_up_to_signs(ours.rows.coord, theirs.rows.coord, 1e-6)
    close_up_to_signs(ours.sup_rows.coord, theirs.sup_rows.coord, 1e-6)
    with refused("distances", "sup_rows="):
        ours.transform(WINE)
    with refused("saliences"):
        theirs.transform(WINE, block="taste")


def test_indscal_of_two_equal_non_euclidean_matrices_is_mds_and_says_that_it_can_turn():
    roads = load("road_distances")
    result = fc.indscal({"a": roads, "b": roads}, block_scaling=None)
    theirs = fc.mds(roads, n_components=2).rows.coord
    close_up_to_signs(result.partial["a"], theirs, 1e-6)
    assert "nearly proportional" in repr(result)


def test_bad_distances_are_refused():
    roads = load("road_distances")
    for other, words in [
        (roads + np.tri(21, k=-1), ["'b'", "symmetric"]),
        (roads.iloc[1:, 1:], ["'b'", "Athens"]),
        (roads * 0, ["'b'", "all 0"]),
        (np.broadcast_to(0.0, (2001, 2001)), ["limited to 2,000"]),
    ]:
        with refused(*words):
            fc.indscal({"a": roads, "b": other})
    for data in (WINE, {"a": roads}, [roads, roads]):
        with refused("table and its blocks"):
            fc.indscal(data)
    with refused("apply to a table"):
        fc.indscal({"a": roads, "b": roads}, scale=False)
