import contextlib
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import threadpoolctl
from support import close

import factorial_course as fc
from factorial_course.core import condense, stripes
from factorial_course.core.metric import Metric
from factorial_course.core.triplet import Triplet, decompose, signs
from factorial_course.tables.coded import CodedTable
from factorial_course.tables.coding import code_columns


@pytest.mark.parametrize("shape", [(30, 6), (5, 9), (9000, 8)])
@pytest.mark.parametrize("full", [False, True])
def test_the_decomposition_is_the_svd_of_the_triplet(shape, full):
    rng, (n, p) = np.random.default_rng(0), shape
    z, w, root = rng.normal(size=shape), rng.dirichlet(np.ones(n)), rng.normal(size=(p, p))
    m = root @ root.T + np.eye(p) if full else np.diag(rng.uniform(1, 3, p))
    metric = Metric(m if full else np.diag(m))
    fit = decompose(Triplet(CodedTable.of(z), metric, w, pd.RangeIndex(n), pd.RangeIndex(p)), None)
    v, c = fit.axes, fit.components(fit.rank)
    assert fit.rank == min(shape)
    close(v.T @ m @ v, np.eye(fit.rank))
    close((c.T * w) @ c, np.diag(fit.eigenvalues))
    close(c @ v.T, z)
    close(fit.inertia, np.trace((z.T * w) @ z @ m))
    close(metric.shares(v).sum(axis=0), 1)


@pytest.mark.parametrize("noise", [1, 1e-2, 1e-4, 1e-7, 0])
def test_large_tables_give_what_a_direct_svd_gives(noise, monkeypatch):
    rng = np.random.default_rng(1)
    x = rng.normal(size=(20_000, 5)) * [1, 2, 3, 4, 5] + 100
    x = np.column_stack([x, x[:, 0] + x[:, 1] + noise * rng.normal(size=len(x))])
    fast = fc.pca(x, n_components=None)
    monkeypatch.setattr(condense, "SMALL_CELLS", np.inf)
    direct = fc.pca(x, n_components=None)
    assert len(fast.eigenvalues) == len(direct.eigenvalues) == (6 if noise else 5)
    close(fast.eigenvalues["eigenvalue"] / direct.eigenvalues["eigenvalue"], 1, 1e-7)
    close(fast.columns.coord, direct.columns.coord)


@pytest.fixture
def copy_on_write():
    """Without it, pandas 2 must copy a table to keep it safe."""
    old = pd.__version__.startswith("2.")
    with pd.option_context("mode.copy_on_write", True) if old else contextlib.nullcontext():
        yield


@pytest.mark.parametrize("stored_apart", [False, True])
def test_a_tall_table_is_never_copied_whole(stored_apart, copy_on_write):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(100_000, 100)))
    if stored_apart:  # as pandas reads a file
        data = pd.DataFrame({j: data[j].to_numpy().copy() for j in data}, copy=False)
    tracemalloc.start()
    fc.pca(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.to_numpy().nbytes / 2


def test_rounding_cannot_break_a_tie_of_signs():
    for wobble in (-1e-12, 0, 1e-12):
        coord = np.array([[0.7 + wobble], [-0.7]])
        assert signs(coord, pd.Index(["b", "a"])).tolist() == [-1]
        assert signs(coord, pd.Index(["a", "b"])).tolist() == [1]


def test_rounding_of_large_values_is_not_an_axis():
    x = np.random.default_rng(0).normal(size=(50, 2)) + 1e9
    assert len(fc.pca(np.column_stack([x, x.sum(axis=1)])).eigenvalues) == 2


@pytest.mark.parametrize("offset", [0, 25, 1e3, 1e9])
def test_long_columns_keep_their_digits_whatever_their_mean(offset):
    x = np.random.default_rng(0).integers(-99, 99, size=(30_000, 3)) / 64  # exact after the shift
    x[:, 1] += x[:, 0]
    expected = np.linalg.eigvalsh(np.corrcoef(x.T))[::-1]
    close(fc.pca(x + offset).eigenvalues["eigenvalue"], expected, 1e-10)


def test_a_small_unit_is_still_an_axis():
    x = np.random.default_rng(0).normal(size=(50, 2)) * [1e6, 1e-6]
    assert len(fc.pca(x, scale=False).eigenvalues) == 2


def large_table(noise, offset=0, n=25_000):
    rng = np.random.default_rng(2)
    x = rng.normal(size=(n, 5)) @ rng.normal(size=(5, 5)) * [1, 1e3, 1e-3, 1, 1]
    x = np.column_stack([x, x[:, 0] + x[:, 3] + noise * rng.normal(size=n)]) + offset
    return pd.DataFrame(x, columns=list("abcdef"))


@pytest.mark.parametrize(("noise", "offset"), [(1, 0), (1, 1e6), (0.03, 0), (1e-5, 0), (0, 1e3)])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_route_gives_the_same_eigenvalues_rank_and_signs(noise, offset, weighted):
    frame = large_table(noise, offset)
    w = 1.0 + weighted * (np.arange(len(frame)) % 3)
    w /= w.sum()
    coded = code_columns(frame, w, list(frame))[1]
    triplet = Triplet(coded, Metric(np.ones(6)), w, frame.index, frame.columns)
    direct = decompose(triplet, small=condense.as_it_is(coded, w))
    fast = condense.by_cross_products(coded, w, 6)
    assert (fast is None) == (noise < 1e-3), "nearly collinear columns must take the safe route"
    for small in [route for route in (condense.by_qr(coded, w), fast) if route is not None]:
        fit = decompose(triplet, small=small)
        assert fit.rank == direct.rank == (6 if noise else 5)
        close(fit.eigenvalues / direct.eigenvalues, 1)
        close(fit.axes, direct.axes)


@pytest.mark.parametrize("count", [2, 3])
def test_stripes_give_the_answer_of_one_pass_and_return_the_threads(count, monkeypatch):
    frame, weights = large_table(1, offset=100, n=25_001), 1 + np.arange(25_001) % 3
    whole, threads = fc.pca(frame, weights=weights), threadpoolctl.threadpool_info()
    monkeypatch.setattr(stripes, "LARGE_CELLS", 0)
    monkeypatch.setattr(stripes, "stripe_count", lambda: count)
    assert len(stripes.in_stripes(repr, CodedTable.of(frame.to_numpy()))) == count
    shared = fc.pca(frame, weights=weights)
    close(shared.rows.coord, whole.rows.coord, 1e-10)
    close(shared.rows.cos2, whole.rows.cos2, 1e-10)
    assert shared.rows.coord.equals(fc.pca(frame, weights=weights).rows.coord)
    assert threadpoolctl.threadpool_info() == threads


BLOCKS = {"x": list("abc"), "y": list("def")}
LARGE = {
    "famd": lambda d, g: fc.famd(d.assign(g=g)),
    "mca": lambda d, g: fc.mca(fc.cut(d, 3)),
    "mfa": lambda d, g: fc.mfa(d, BLOCKS),
    "afd": fc.afd,
    "within": lambda d, g: fc.within(fc.pca(d), g),
    "cca": lambda d, g: fc.cca(d[list("abd")].assign(f=d["f"]), d[list("ce")]).x,
    "afd_tm": lambda d, g: fc.afd_tm(d, {"x": list("abdf"), "y": list("ce")}, g, n_components=2),
    "statis": lambda d, g: fc.statis(d, BLOCKS),
}


@pytest.mark.parametrize("noise", [1, 1e-5, 0])
@pytest.mark.parametrize("fit", LARGE.values(), ids=LARGE)
def test_no_method_depends_on_the_route_or_on_how_pandas_stores_the_table(fit, noise, monkeypatch):
    frame = large_table(noise, offset=100)
    groups = fc.cut(frame["a"] + frame["e"] ** 2 % 7 + frame["d"] % 3, 4)
    apart = pd.DataFrame({name: frame[name].to_numpy().copy() for name in frame}, copy=False)
    fast = fit(apart, groups)
    monkeypatch.setattr(condense, "SMALL_CELLS", np.inf)
    direct = fit(frame, groups)
    close(fast.eigenvalues["eigenvalue"], direct.eigenvalues["eigenvalue"])
    close(fast.rows.coord, direct.rows.coord, 1e-7)


def test_threads_go_back_to_blas_after_a_refusal_and_after_analyses_side_by_side(monkeypatch):
    frame, threads = large_table(1), threadpoolctl.threadpool_info()
    monkeypatch.setattr(stripes, "LARGE_CELLS", 0)
    monkeypatch.setattr(stripes, "stripe_count", lambda: 2)
    with pytest.raises(fc.DataError, match="n_components"):
        fc.pca(frame, n_components=0)  # refused after the first pass
    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(lambda _: fc.pca(frame).rows.coord, range(6))
    assert all(other.equals(first) for other in others)
    assert threadpoolctl.threadpool_info() == threads
