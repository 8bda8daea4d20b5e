"""AFD-TM and STATIS-LDA. Casin's printed numbers are asserted in test_printed.py."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from support import close, close_up_to_signs, load, reference, refused

import factorial_course as fc

WINE, BLOCKS = load("wine"), fc.datasets.blocks("wine")
BIRDS = load("birds")
# Twelve groups, and blocks that leave at different steps.
SPECIES = {"a": list(BIRDS)[2:5], "b": list(BIRDS)[5:12], "c": list(BIRDS)[12:13]}
HABITAT = BIRDS.iloc[:, 0].astype(str) + BIRDS.iloc[:, 1].astype(str)
MIXED = {"soil": ["Soil", "Acidity"], "visual": BLOCKS["visual"], "overall": BLOCKS["overall"]}
CASES = {
    "wine": (WINE, BLOCKS, WINE["Label"]),
    "birds": (BIRDS, SPECIES, HABITAT),
    "mixed": (WINE, MIXED, WINE["Label"]),
}


def centred(table):
    values = pd.get_dummies(table).to_numpy(float)
    return values - values.mean(axis=0)


def projector(values):
    left, roots, _ = np.linalg.svd(values, full_matrices=False)
    return left[:, roots > 1e-8] @ left[:, roots > 1e-8].T


def with_projectors(data, blocks, groups, steps):
    """The algorithm of §4.6 as it is written, with n × n matrices: λ, z, every z_b, every y_b."""
    x, g = [centred(data[c]) for c in blocks.values()], [centred(groups)] * len(blocks)
    for _ in range(steps):
        pairs = [(projector(a), projector(b)) for a, b in zip(x, g, strict=True)]
        values, vectors = np.linalg.eigh(sum(p @ q @ p for p, q in pairs))
        z = vectors[:, -1] * len(data) ** 0.5
        inside, between = [p @ z for p, _ in pairs], [q @ p @ z for p, q in pairs]
        yield values[-1], z, np.array(inside), np.array(between)
        x = [a - projector(v[:, None]) @ a for a, v in zip(x, inside, strict=True)]
        g = [a - projector(v[:, None]) @ a for a, v in zip(g, between, strict=True)]


@pytest.mark.parametrize(("case", "steps"), [("wine", 2), ("birds", 7), ("mixed", 2)])
def test_every_step_is_that_of_the_paper(case, steps):
    data, blocks, groups = CASES[case]
    result = fc.afd_tm(data, blocks, groups, n_components=None)
    assert len(result.eigenvalues) == steps
    expected = with_projectors(data, blocks, groups, steps)
    for axis, (value, z, inside, between) in zip(result.rows.coord, expected, strict=True):
        sign = np.sign(z @ result.rows.coord[axis])
        close(result.eigenvalues.loc[axis, "eigenvalue"], value)
        close(result.rows.coord[axis], sign * z)
        close([table[axis] for table in result.partial.values()], sign * inside)
        close([table.loc[groups, axis] for table in result.group_scores.values()], sign * between)
        close(result.r2[axis], inside.var(axis=1))
        close(result.power[axis] * result.r2[axis], between.var(axis=1))


@pytest.mark.parametrize("case", CASES)
def test_the_three_properties_and_the_constraints(case):
    data, blocks, groups = CASES[case]
    result = fc.afd_tm(data, blocks, groups, n_components=None)
    z = result.rows.coord.to_numpy()
    for name, columns in blocks.items():
        own, y = result.partial[name].to_numpy(), result.group_scores[name].loc[groups].to_numpy()
        for step in range(1, z.shape[1]):
            left = centred(data[columns]) - projector(own[:, :step]) @ centred(data[columns])
            close(left.T @ z[:, :step], 0)  # property 1
        close(np.tril(own.T @ z, -1), 0)  # property 2
        close(np.tril(own.T @ own, -1), 0)
        close(np.tril(y.T @ y, -1), 0)
    close(z.T @ z / len(z), np.eye(z.shape[1]))  # property 3


def test_a_block_leaves_when_its_rank_is_spent():
    result = fc.afd_tm(*CASES["birds"])
    assert (result.r2 > 0).sum(axis=1).tolist() == [3, 5, 1]
    assert not result.partial["c"].iloc[:, 1:].any(axis=None) and result.power.loc["c", "F2"] == 0
    assert "'a' has rank 3, and leaves after F3" in repr(result)


@pytest.mark.parametrize("case", CASES)
def test_the_global_variant_takes_successive_eigenvectors(case):
    data, blocks, groups = CASES[case]
    g, spans = projector(centred(groups)), [projector(centred(data[c])) for c in blocks.values()]
    values, vectors = np.linalg.eigh(sum(p @ g @ p for p in spans))
    result = fc.afd_tm(data, blocks, groups, orthogonality="global")
    close(result.eigenvalues["eigenvalue"], values[values > 1e-12][::-1])
    close_up_to_signs(result.rows.coord, vectors[:, :-6:-1] * len(data) ** 0.5)
    close((result.r2 * result.power).sum(), values[:-6:-1])


@pytest.mark.parametrize(
    ("method", "options"),
    [(fc.afd_tm, {}), (fc.afd_tm, {"orthogonality": "global"}), (fc.statis_lda, {})],
)
def test_one_block_gives_afd(method, options):
    data, columns = WINE[["Label", *BLOCKS["taste"]]], BLOCKS["taste"]
    ours = method(data, {"taste": columns}, "Label", **options)
    theirs = fc.afd(data, "Label", scaling="total")
    close(ours.eigenvalues["eigenvalue"], theirs.eigenvalues["power"])
    close_up_to_signs(ours.rows.coord, theirs.rows.coord)


def test_one_row_in_each_group_and_two_blocks_give_cca():
    two = {name: BLOCKS[name] for name in ("visual", "smell_at_rest")}
    ours = fc.afd_tm(WINE, two, WINE.index, n_components=3)
    theirs = fc.cca(WINE[two["visual"]], WINE[two["smell_at_rest"]])
    close(ours.eigenvalues["eigenvalue"][:3], 1 + theirs.correlations)
    close(ours.power, 1)
    for own, side in zip(ours.partial.values(), (theirs.x, theirs.y), strict=True):
        close_up_to_signs(own / own.std(ddof=0), side.rows.coord)


def test_one_categorical_column_gives_the_ca_of_its_table_with_the_groups():
    ours = fc.afd_tm(WINE, {"soil": "Soil"}, "Label")
    theirs = fc.ca(pd.crosstab(WINE["Soil"], WINE["Label"]))
    close(ours.eigenvalues["eigenvalue"], theirs.eigenvalues["eigenvalue"])


def test_unrelated_blocks_take_turns_and_a_tie_is_noted():
    a, b = np.tile([1, 1, -1, -1], 3), np.tile([1, -1], 6)
    noise, groups = np.repeat([1, 0, -1], 4), 2 * a + b
    data = pd.DataFrame({"a": a, "b": b + noise, "twin": b, "noise": noise})
    result = fc.afd_tm(data, {"a": "a", "b": ["b"]}, groups)
    close(result.r2["F1"], [1, 0])
    close(result.power["F1"], [1, 0])
    assert "several best" in repr(fc.afd_tm(data, {"a": "a", "b": "twin"}, groups))
    useless = fc.statis_lda(data, {"a": "a", "noise": "noise"}, groups)
    close(useless.block_weights, [1, 0])
    close(useless.rv, np.eye(2))
    for method in (fc.afd_tm, fc.statis_lda):
        with refused("same centre"):
            method(data, {"noise": "noise"}, groups)


@pytest.mark.parametrize("masses", ["size", "equal"])
def test_statis_lda_agrees_with_the_same_triplet_in_ade4(masses):
    ours = fc.statis_lda(WINE, BLOCKS, "Label", group_weights=masses)
    theirs = reference("consensus")[f"lda_{masses}"]
    close(ours.block_weights, theirs["weights"])
    close(ours.eigenvalues["eigenvalue"], theirs["eig"])
    close_up_to_signs(ours.centres.coord, theirs["centres"])
    close_up_to_signs(ours.rows.coord, theirs["rows"])
    close(np.average(list(ours.partial.values()), 0, ours.block_weights), ours.rows.coord)


@pytest.mark.parametrize(
    ("method", "options"),
    [(fc.afd_tm, {}), (fc.afd_tm, {"orthogonality": "global"}), (fc.statis_lda, {})],
)
def test_rows_go_to_the_nearest_centre_and_each_fold_is_refitted(method, options):
    blocks = {name: BLOCKS[name] for name in ("smell_at_rest", "visual")}
    result = method(WINE, blocks, "Label", **options)
    coord = result.rows.coord.iloc[:, :2]
    centres = coord.groupby(WINE["Label"]).mean()
    nearest = [((centres - row) ** 2).sum(axis=1).idxmin() for _, row in coord.iterrows()]
    close(result.centres.coord.iloc[:, :2], centres)
    short = method(WINE, blocks, "Label", n_components=1, **options).flip(1)
    assert result.predict(WINE).tolist() == short.predict(WINE).tolist() == nearest
    by_hand = [
        method(WINE.drop(name), blocks, "Label", **options).predict(WINE.loc[name]).item()
        for name in WINE.index
    ]
    assert fc.cross_validate(result, folds="loo").predicted.tolist() == by_hand


def test_folds_keep_forced_categories_and_categories_of_gaps():
    numbered = WINE.assign(Soil=WINE["Soil"].factorize()[0])
    gappy = WINE.assign(Soil=WINE["Soil"].mask(WINE["Soil"] == "Env1"))
    results = [
        fc.afd_tm(WINE, MIXED, "Label"),
        fc.afd_tm(numbered, MIXED, "Label", categorical="Soil"),
        fc.afd_tm(gappy, MIXED, "Label", missing="category"),
    ]
    assert len({tuple(fc.cross_validate(result, folds=3).predicted) for result in results}) == 1


@pytest.mark.parametrize("method", [fc.afd_tm, fc.statis_lda])
def test_awkward_groups(method):
    lonely = WINE["Label"].astype(str).mask(WINE.index == "T1", "alone")
    assert len(method(WINE, BLOCKS, lonely).centres) == 4
    ours = method(WINE, BLOCKS, WINE["Label"][::-1])
    close(ours.rows.coord, method(WINE, BLOCKS, "Label").rows.coord)
    perfect = method(WINE.assign(copy=WINE["Label"]), {"copy": "copy"}, "Label")
    close(perfect.eigenvalues["eigenvalue"], [1, 1])
    assert (perfect.predict(perfect.data) == WINE["Label"]).all()
    with refused("two at least"):
        method(WINE, BLOCKS, ["same"] * 21)
    with refused("Label", "soil", "groups="):
        method(WINE, {"soil": ["Soil", "Label"]}, "Label")
    with pytest.warns(fc.DataWarning, match="rank over 18.*'all'"):
        wide = method(WINE, {"all": list(WINE)[2:]}, "Label")
    close(wide.eigenvalues["eigenvalue"], [1, 1])


@pytest.mark.parametrize("nearly_collinear", [False, True])
def test_a_tall_table_takes_little_memory_and_equals_its_counts(nearly_collinear):
    data = WINE[["Label", "Soil", "Acidity", *MIXED["visual"], *MIXED["overall"]]]
    if nearly_collinear:
        data = data.assign(Nuance=data["Visual.intensity"] + 1e-5 * data["Nuance"])
    tall = data.iloc[np.tile(np.arange(21), 5000)]
    tracemalloc.start()
    result = fc.afd_tm(tall, MIXED, "Label")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 600 * len(tall)
    close(result.r2, fc.afd_tm(WINE, MIXED, "Label").r2)
    # The rounding of a mean of 100,000 values is magnified by the collinearity, here 10⁵ times.
    tolerance = 1e-6 if nearly_collinear else 1e-10
    close(result.rows.coord[:21], fc.afd_tm(data, MIXED, "Label").rows.coord, tolerance)
