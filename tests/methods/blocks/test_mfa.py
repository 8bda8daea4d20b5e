"""MFA and hierarchical MFA against FactoMineR, and their identities."""

import pickle

import numpy as np
import pandas as pd
import pytest
from support import close, load, reference, refused, signs

import factorial_course as fc
from factorial_course.methods.blocks import weighting

WINE = load("wine")
BLOCKS = {"origin": ["Label", "Soil"]} | fc.datasets.blocks("wine")
NAMES = list(BLOCKS)
SENSES = {name: BLOCKS[name] for name in NAMES[1:5]}
TIMES = 1 + np.arange(21) % 4
TEA = load("tea").head(40)
UNSCALED = dict.fromkeys(["smell_at_rest", "smell_shaken", "overall"], False)
CASES = {
    "wine": lambda: fc.mfa(WINE, BLOCKS, sup_blocks=["origin", "overall"]),
    "mixed": lambda: fc.mfa(
        WINE, BLOCKS, sup_blocks="overall", scale=UNSCALED, counts=TIMES, n_components=3
    ),
    "sup_rows": lambda: fc.mfa(WINE, SENSES, sup_rows=["T1", "T2"], n_components=3),
    "categorical": lambda: fc.mfa(
        TEA, {"when": TEA.columns[:6], "where": TEA.columns[6:12]}, n_components=3
    ),
}
SMELL = {name: BLOCKS[name] for name in NAMES[2:4]}
DEEP = {
    "senses": {"rest": BLOCKS["smell_at_rest"], "pair": SMELL, "taste": BLOCKS["taste"]},
    "overall": BLOCKS["overall"],
}


def agree(ours, theirs, sides, signed=("coord", "cor", "v.test")):
    for name in {"coord", "cos2", "contrib", "cor", "v.test"} & set(theirs):
        expected = np.array(theirs[name]) * (sides if name in signed else 1)
        close(getattr(ours, name.replace(".", "_")), expected)


def interleaved(partial):
    """FactoMineR lists each point's partial points together."""
    return np.stack(list(partial.values()), axis=1).reshape(
        -1, next(iter(partial.values())).shape[1]
    )


@pytest.mark.parametrize("case", CASES)
def test_mfa_agrees_with_factominer(case):
    ours, theirs = CASES[case](), reference("mfa")[case]
    sides = signs(ours.rows.coord, theirs["ind"]["coord"])
    close(ours.eigenvalues, np.array(theirs["eig"])[: len(ours.eigenvalues)])
    sets = {
        "ind": ours.rows,
        "ind.sup": ours.sup_rows,
        "quanti.var": ours.columns,
        "quanti.var.sup": ours.sup_columns,
        "quali.var": ours.categories,
        "quali.var.sup": ours.sup_categories,
    }
    for name, points in sets.items():
        assert (points is not None) == (name in theirs)
        if points is not None:
            agree(points, theirs[name], sides)
    partial = {
        "ind": ours.partial,
        "ind.sup": ours.partial_sup_rows,
        "quali.var": ours.partial_categories,
        "quali.var.sup": ours.partial_categories,
    }
    if case == "mixed":
        # Beside an unscaled block, FactoMineR's partial categories are not the means of its own
        # partial rows, as they must be. Take those means instead.
        rows = np.reshape(theirs["ind"]["coord.partiel"], (21, -1))
        members = pd.get_dummies(WINE[BLOCKS["origin"]]).to_numpy().T * TIMES
        means = (members @ rows / members.sum(axis=1)[:, None]).reshape(-1, 3)
        theirs = theirs | {"quali.var": {"coord.partiel": means}}
    for name in set(partial) & set(theirs):
        close(interleaved(partial[name]), np.array(theirs[name]["coord.partiel"]) * sides)
    close(ours.within_inertia, theirs["ind"]["within.inertia"])
    close(ours.inertia_ratio, theirs["inertia.ratio"])


@pytest.mark.parametrize("case", CASES)
def test_the_blocks_agree_with_factominer(case):
    ours, theirs = CASES[case](), reference("mfa")[case]
    group, order = theirs["group"], [b for b in NAMES if b in ours.lg] or list(ours.lg)
    agree(ours.blocks, group, 1)
    close(ours.blocks.cor, group["correlation"])
    close(ours.ng[ours.blocks.coord.index], group["dist2"])
    close(ours.lg.loc[order, order], np.array(group["Lg"])[:-1, :-1])
    close(ours.rv.loc[order, order], np.array(group["RV"])[:-1, :-1])
    with_whole = pd.Series(group["RV"][-1][:-1], order)
    close(ours.blocks.rv, with_whole[ours.blocks.rv.index])
    if ours.sup_blocks is not None:
        close(ours.sup_blocks.coord, group["coord.sup"])
        close(ours.sup_blocks.cos2, group["cos2.sup"])
        close(ours.sup_blocks.rv, with_whole[ours.sup_blocks.rv.index])
    for name, values in zip(order, theirs["separate"], strict=True):
        found = ours.separate[name].eigenvalues["eigenvalue"]
        close(found, values[: len(found)])
    close(ours.partial_axes.cor.loc[order].abs(), np.abs(theirs["partial.axes"]["cor"]))
    # FactoMineR shares each axis among the partial axes that it kept, not among all of them.
    contrib = ours.partial_axes.contrib.loc[order]
    close(100 * contrib / contrib.sum(), theirs["partial.axes"]["contrib"])


def test_column_weights_agree_with_factominer():
    given = pd.Series(1 + np.arange(27) % 3, WINE.columns[2:29])
    ours = fc.mfa(WINE, SENSES, column_weights=given[::-1], n_components=3)
    theirs = reference("mfa")["column_weights"]
    close(ours.eigenvalues, np.array(theirs["eig"])[:20])
    agree(ours.rows, theirs["ind"], signs(ours.rows.coord, theirs["ind"]["coord"]))
    agree(ours.blocks, theirs["group"], 1)


HIERARCHIES = {
    "two_levels": (
        {
            "before": {name: BLOCKS[name] for name in NAMES[:4]},
            "after": {name: BLOCKS[name] for name in NAMES[4:]},
        },
        True,
        [
            [*(f"before/{b}" for b in NAMES[:4]), "after/taste", "after/overall"],
            ["before", "after"],
        ],
    ),
    # FactoMineR needs branches of one depth, so there a lone block stands at several levels.
    "three_levels": (
        DEEP,
        {"senses/pair/visual": False},
        [
            ["senses/rest", *(f"senses/pair/{b}" for b in SMELL), "senses/taste", "overall"],
            ["senses/rest", "senses/pair", "senses/taste", "overall"],
            ["senses", "overall"],
        ],
    ),
}


@pytest.mark.parametrize("case", HIERARCHIES)
def test_hmfa_agrees_with_factominer(case):
    (blocks, scale, levels), theirs = HIERARCHIES[case], reference("mfa")[case]
    ours = fc.hmfa(WINE, blocks, scale=scale, n_components=3)
    sides = signs(ours.rows.coord, theirs["ind"]["coord"])
    close(ours.eigenvalues, np.array(theirs["eig"])[: len(ours.eigenvalues)])
    agree(ours.rows, theirs["ind"], sides)
    agree(ours.columns, theirs["quanti.var"], sides)
    if ours.categories is not None:
        agree(ours.categories, theirs["quali.var"], sides)
    for names, coord, partial in zip(
        levels, theirs["group"]["coord"], theirs["partial"], strict=True
    ):
        close(ours.blocks.coord.loc[names], coord)
        close(np.dstack([ours.partial[name] for name in names]), np.array(partial) * sides[:, None])
    close(ours.blocks.cor.loc[np.concatenate(levels)], theirs["group"]["canonical"])


@pytest.mark.parametrize(("method", "blocks"), [(fc.mfa, SENSES), (fc.hmfa, DEEP)])
def test_a_column_of_weight_two_counts_as_two_copies(method, blocks):
    def doubled(node):
        if isinstance(node, dict):
            return {name: doubled(below) for name, below in node.items()}
        return [*node, "copy"] if "Acidity" in node else node

    ours = method(WINE, blocks, column_weights={"Acidity": 2})
    theirs = method(WINE.assign(copy=WINE["Acidity"]), doubled(blocks))
    close(ours.rows.coord.abs(), theirs.rows.coord.abs())
    for name, separate in ours.separate.items():
        close(separate.eigenvalues, theirs.separate[name].eigenvalues)
    tests = [fc.permutation_test(result, permutations=19) for result in (ours, theirs)]
    close(tests[0].statistic, ours.eigenvalues.iloc[0, 0])
    close(tests[0].rv.iloc[:, 0], tests[1].rv.iloc[:, 0])
    checks = [fc.cross_validate(fc.between(r, WINE["Label"]), folds=3) for r in (ours, theirs)]
    close(checks[0].confusion, checks[1].confusion)
    close(ours._refit(TIMES).eigenvalues, theirs._refit(TIMES).eigenvalues)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([1, 2], ["must name its columns"]),
        ({"Acidty": 2}, ["Acidty", "Acidity"]),
        ({"Acidity": 0}, ["positive", "'Acidity'"]),
        ({"Acidity": "2"}, ["positive", "'Acidity'"]),
        ({"Soil": 2}, ["numbers only", "'origin'"]),
    ],
)
def test_bad_column_weights_are_refused(given, words):
    with refused(*words):
        fc.mfa(WINE, BLOCKS, column_weights=given)


def test_a_row_is_the_plain_mean_of_the_partial_points_of_each_level():
    result = fc.hmfa(WINE, DEEP, weights=TIMES).flip("F2")
    levels = result.partial_by_level
    assert {level: len(points) for level, points in levels.items()} == {1: 2, 2: 4, 3: 5}
    for points in levels.values():
        close(np.mean(list(points.values()), axis=0), result.rows.coord)
    close(levels[3]["overall"], 5 / 2 * result.partial["overall"])


def test_a_node_is_the_mean_of_its_children_and_the_levels_share_the_inertia():
    result = fc.hmfa(WINE, DEEP, weights=TIMES)
    places, weights = result.partial | {"": result.rows.coord}, result.rows.weight
    for parent, children in result.hierarchy.groupby("parent"):
        close(np.mean([places[child] for child in children.index], axis=0), places[parent])
        shares = result.blocks.contrib.loc[children.index].sum()
        close(shares, result.blocks.contrib.loc[parent] if parent else 100)
    leaves = {"senses/rest": 6, "senses/taste": 6, "overall": 2}
    leaves |= {f"senses/pair/{name}": 12 for name in SMELL}
    total = sum(weights @ places[name] ** 2 / parts for name, parts in leaves.items())
    close(result.inertia_by_level.sum(), total)
    deepest = sum(
        weights @ (places[f"senses/pair/{b}"] - places["senses/pair"]) ** 2 for b in SMELL
    )
    close(result.inertia_by_level.loc["within, level 3"], deepest / 12)
    assert result.hierarchy["columns"].tolist() == [27, 5, 13, 3, 10, 9, 2]


def test_the_separate_analyses_give_the_weights_and_the_partial_axes():
    blocks = DEEP | {"more": {"origin": ["Soil"], "mixed": ["Label", "rank"]}}
    data = WINE.assign(rank=np.arange(21) ** 2)
    result = fc.hmfa(data, blocks, scale={"senses": False, "senses/taste": True}, counts=TIMES)
    close(result.separate["senses/taste"].inertia, 9)
    for name, separate in result.separate.items():
        close(separate.eigenvalues.iloc[0, 0], 1 / result.blocks.weight[name])
        both = np.cov(separate.rows.coord["F1"], result.rows.coord["F1"], aweights=TIMES)
        close(
            result.partial_axes.cor.loc[(name, "F1"), "F1"],
            both[0, 1] / np.prod(np.diag(both)) ** 0.5,
        )
    every = fc.hmfa(data, blocks, n_components=None)
    close(every.partial_axes.contrib.groupby("block", sort=False).sum(), every.blocks.contrib)


def test_a_flat_hierarchy_is_an_mfa_and_a_supplementary_branch_changes_nothing():
    nested = SENSES | {"extra": {name: BLOCKS[name] for name in ("origin", "overall")}}
    result, flat = fc.hmfa(WINE, nested, sup_blocks="extra"), CASES["wine"]()
    close(result.rows.coord, flat.rows.coord)
    close(result.partial["taste"], flat.partial["taste"])
    close(result.sup_blocks.coord[1:], flat.sup_blocks.coord)


def test_blocks_of_one_column_give_pca_and_famd():
    marks = load("grades")
    close(fc.mfa(marks, {c: c for c in marks}).rows.coord, fc.pca(marks).rows.coord)
    data = WINE.iloc[:, :6]
    close(fc.mfa(data, {c: c for c in data}).eigenvalues, fc.famd(data).eigenvalues)


def test_a_mixed_block_is_its_famd_over_the_first_eigenvalue():
    data = WINE.iloc[:, :6]
    values = fc.famd(data).eigenvalues["eigenvalue"]
    result = fc.mfa(WINE, {"mixed": data.columns, "taste": BLOCKS["taste"]})
    close(result.ng["mixed"], np.square(values / values.iloc[0]).sum())
    close(result.columns.contrib.sum() + result.categories.contrib.sum(), 100)
    with refused("mixed", "scaled"):
        fc.mfa(WINE, {"mixed": data.columns}, scale=False)


def test_repeating_or_enlarging_a_block_does_not_raise_its_influence():
    twice = WINE.join(10 * WINE[BLOCKS["taste"]].add_suffix("2"))
    blocks = SENSES | {"taste": [c + end for c in BLOCKS["taste"] for end in ("", "2")]}
    ours, plain = fc.mfa(twice, blocks, scale=False), fc.mfa(WINE, SENSES, scale=False)
    close(ours.rows.coord.abs(), plain.rows.coord.abs())


def test_flipping_turns_the_partial_points_but_not_the_blocks():
    result = CASES["wine"]()
    before, flipped = result.partial["visual"], pickle.loads(pickle.dumps(result)).flip("F2")
    sides = [1, -1, 1, 1, 1]
    close(flipped.partial["visual"], before * sides)
    close(flipped.partial_axes.cor, result.partial_axes.cor * sides)
    close(flipped.transform(WINE), result.rows.coord * sides)
    close(flipped.blocks.coord, result.blocks.coord)
    close(flipped.blocks.cor, result.blocks.cor)
    before.iloc[:] = 0
    assert result.partial["visual"].any(axis=None)


def test_all_the_axes_rebuild_the_table():
    result = fc.mfa(WINE, BLOCKS, scale=UNSCALED)
    rebuilt = result.reconstruct(20)
    close(rebuilt[BLOCKS["taste"]], WINE[BLOCKS["taste"]])
    close(rebuilt["Label=Saumur"], WINE["Label"] == "Saumur")


def test_a_tall_table_is_condensed_once_and_gives_the_same_answer(monkeypatch):
    calls, condense = [], weighting.condense
    monkeypatch.setattr(weighting, "condense", lambda *given: calls.append(1) or condense(*given))
    data = load("credit").dropna()
    blocks = {"person": data.columns[1:7], "money": data.columns[7:12], "loan": data.columns[12:]}
    tall = fc.mfa(pd.concat([data.head(300)] * 12), blocks, sup_blocks="loan")
    assert len(calls) == 1 and len(tall._weighting.small) < 40
    small = fc.mfa(data.head(300), blocks, sup_blocks="loan")
    close(tall.lg, small.lg)
    close(tall.partial_axes.cor, small.partial_axes.cor)
    close(tall.partial["money"].head(300), small.partial["money"])


def test_links_of_a_wide_table_are_the_traces_of_its_operators():
    mice, blocks = load("mice"), fc.datasets.blocks("mice")
    del blocks["design"]
    a, b = (z @ z.T for z in ((mice[c] - mice[c].mean()).to_numpy() for c in blocks.values()))
    expected = np.sum(a * b) / np.linalg.norm(a) / np.linalg.norm(b)
    close(fc.mfa(mice, blocks, scale=False).rv.iloc[0, 1], expected)
