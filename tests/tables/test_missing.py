"""Missing values in PCA, MCA and FAMD, and fc.impute."""

import numpy as np
import pandas as pd
import pytest
from support import close, load, refused

import factorial_course as fc
from factorial_course.methods.one_table import filling

TEMPERATURES, IRIS, HABITS = load("temperatures"), load("iris"), load("tea").iloc[:, :18]


def hidden(data, share=0.1, seed=0):
    return data.mask(np.random.default_rng(seed).random(data.shape) < share)


EACH = pytest.mark.parametrize(
    ("method", "data"),
    [(fc.pca, hidden(TEMPERATURES)), (fc.mca, hidden(HABITS.iloc[:, :6])), (fc.famd, hidden(IRIS))],
)


@pytest.mark.parametrize(
    ("name", "at_most"), [("temperatures", 0.2), ("iris", 0.7), ("wine", 0.8), ("crabs", 0.3)]
)
def test_imputation_beats_the_column_mean_on_hidden_values(name, at_most):
    data = load(name)
    gappy, numbers = hidden(data), data.select_dtypes("number")

    def error(filled):
        return np.linalg.norm((filled[numbers.columns] - numbers) / numbers.std())

    assert error(fc.impute(gappy)) < at_most * error(gappy.fillna(gappy.mean(numeric_only=True)))


@pytest.mark.parametrize(("data", "column"), [(IRIS, "Species"), (HABITS, "where")])
def test_imputation_beats_the_commonest_category(data, column):
    gappy = data.assign(**{column: hidden(data[column], 0.3)})
    commonest = gappy[column].fillna(gappy[column].mode()[0])
    assert (fc.impute(gappy)[column] != data[column]).sum() < (commonest != data[column]).sum()


def test_the_values_are_a_fixed_point_of_the_shrunk_reconstruction():
    gappy = hidden(TEMPERATURES)
    filled = fc.impute(gappy)
    result, (n, p) = fc.pca(filled, n_components=2), gappy.shape
    values = result.eigenvalues["eigenvalue"]
    noise = values[2:].sum() / (p - 2) / gappy.notna().mean(axis=None) * n / (n - 3)
    scaled = (result.rows.coord * (1 - noise / values[:2])) @ result.vectors.T
    close(gappy.fillna(scaled * filled.std(ddof=0) + filled.mean()), filled)


def test_a_table_without_noise_is_recovered():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(40, 2)) @ rng.normal(size=(2, 8)) + 5)
    close(fc.impute(hidden(data)), data, 1e-6)


def test_order_units_and_counts_do_not_matter():
    gappy, times = hidden(IRIS), np.arange(150) % 3 + 1
    numbers, expected = IRIS.columns[:4], fc.impute(gappy)
    close(fc.impute(gappy.iloc[::-1, ::-1])[numbers][::-1], expected[numbers])
    far = gappy.assign(**(gappy[numbers] * [1e-6, 1e6, 1, 1] + [0, 0, 1e9, 0]))
    close((fc.impute(far)[numbers] - [0, 0, 1e9, 0]) / [1e-6, 1e6, 1, 1], expected[numbers], 1e-5)
    repeated = fc.impute(gappy.loc[gappy.index.repeat(times)]).groupby(level=0).first()
    close(fc.impute(gappy, counts=times)[numbers], repeated[numbers])


@pytest.mark.parametrize("dtype", ["category", "string", object, "boolean", "bool[pyarrow]"])
def test_known_values_labels_and_types_are_kept(dtype):
    data = pd.DataFrame({"x": [1, 2, None, 8, 9, 7], "y": [1, 2, 1, 8, 9, 8]}, dtype="Int64")
    data["big"] = pd.Series([False, None, False, True, True, None]).astype(dtype)
    data.index, before = list("aabbcc"), data.copy()
    filled = fc.impute(data)
    assert filled["big"].astype(str).tolist() == ["False"] * 3 + ["True"] * 3
    assert filled["y"].equals(data["y"]) and round(filled["x"].iloc[2]) == 1  # x follows y
    assert dtype is object or filled["big"].dtype == data["big"].dtype
    assert data.reset_index(drop=True).equals(before)


@EACH
def test_gaps_are_refused_or_dropped_and_the_result_says_so(method, data):
    with refused("Missing", "missing="):
        method(data)
    result = method(data, missing="drop")
    close(result.rows.coord, method(data.dropna()).rows.coord)
    assert len(result.dropped) == len(data) - len(data.dropna()) and "Dropped" in repr(result)


@EACH
def test_imputed_cells_are_listed_and_new_rows_are_filled_alike(method, data):
    result, completed = method(data, missing="impute"), fc.impute(data)
    close(result.rows.coord, method(completed).rows.coord)
    assert f"Imputed {data.isna().to_numpy().sum()} values" in repr(result)
    for row, (column, value) in result.filled.iterrows():
        assert pd.isna(data.loc[row, column]) and completed.loc[row, column] == value
    for row in result.filled.index[[0, -1]]:
        close(result.transform(data.loc[row].to_dict()), result.rows.coord.loc[[row]])
    assert method(completed, missing="impute").filled is None


@EACH
def test_supplementary_elements_have_no_say_and_only_rows_are_filled(method, data):
    rows, column = data.index[:8], data.columns[-1]
    result = method(data, missing="impute", sup_rows=rows, sup_columns=column)
    alone = method(data.drop(index=rows, columns=column), missing="impute")
    close(result.rows.coord, alone.rows.coord)
    close(result.sup_rows.coord, alone.transform(data[:8]))
    assert column not in set(result.filled["column"])
    assert result.data[column].equals(data[column][8:])


def test_gaps_can_be_categories_and_those_can_be_set_aside():
    data = hidden(HABITS.iloc[:, :6])
    result = fc.mca(data, missing="category")
    close(result.rows.coord, fc.mca(data.astype(object).fillna("missing")).rows.coord)
    close(result.transform(data), result.rows.coord)
    blanks = [f"{name}=missing" for name in data]
    assert len(fc.mca(data, missing="category", sup_categories=blanks).categories) == 12
    with refused("Sepal.Length"):
        fc.famd(hidden(IRIS), missing="category")


def test_what_cannot_be_imputed_is_refused_and_slow_convergence_is_reported(monkeypatch):
    gappy = hidden(TEMPERATURES)
    for value, words in [(np.nan, "no value"), (np.inf, "Infinite"), (1.0, "Constant")]:
        with refused(words, "'Jan'"):
            fc.impute(gappy.assign(Jan=gappy["Jan"] * 0 + value))
    monkeypatch.setattr(filling, "MAX_STEPS", 2)
    with pytest.warns(fc.DataWarning, match="still moving"):
        fc.impute(gappy)


def test_with_nothing_to_go_on_a_gap_gets_the_mean():
    close(fc.impute([[1.0], [np.nan], [5.0]])[0], [1, 3, 5])
    filled = fc.impute(TEMPERATURES.reindex([*TEMPERATURES.index, "nowhere"]))
    close(filled.loc["nowhere"], TEMPERATURES.mean())


@pytest.mark.parametrize("blocks", [None, {"a": ["Plante"], "b": ["Acidity"]}])
def test_a_group_that_loses_all_its_rows_is_named(blocks):
    def notes(table):
        if blocks is None:
            return " ".join(fc.afd(table, "Label", missing="drop").notes)
        return " ".join(fc.afd_tm(table, blocks, "Label", missing="drop").notes)

    wine = fc.datasets.load("wine")[["Label", "Plante", "Acidity"]]
    chinons = wine.index[wine["Label"] == "Chinon"]
    wine.loc[chinons[1:], "Plante"] = np.nan
    assert "no row left" not in notes(wine)
    wine.loc[chinons[0], "Acidity"] = np.nan
    assert "The group 'Chinon' has no row left" in notes(wine)
