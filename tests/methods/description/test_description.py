import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import close, load, reference, refused

import factorial_course as fc

R = reference("description")
CREDIT = load("credit").dropna()
NUMBERS = CREDIT[["Age", "Income", "Amount", "Debt"]]


def test_summaries_agree_with_r_and_scipy():
    table = fc.describe(NUMBERS).numeric
    close(table[["q1", "median", "q3"]].T, R["quartiles"])
    close(table["skewness"], stats.skew(NUMBERS))
    close(table["kurtosis"], stats.kurtosis(NUMBERS))


def test_counts_are_repeated_rows():
    data, times = load("credit")[:400], np.arange(400) % 3
    repeated = data.iloc[np.repeat(range(400), times)]
    ours, theirs = fc.describe(data, counts=times), fc.describe(repeated)
    for name in ("numeric", "categorical", "categories", "warnings"):
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(theirs, name))
    for measure, columns in [("auto", list(data)), ("spearman", list(NUMBERS))]:
        with pytest.warns(fc.DataWarning, match="Dropped"):
            counted = fc.association(data[columns], measure=measure, counts=times, missing="drop")
        close(counted, fc.association(repeated[columns].dropna(), measure=measure))


def test_problems_are_reported():
    data = pd.DataFrame(
        {
            "gap": [np.nan, *range(99)],
            "far": [*range(99), 1000],
            "few": ["a"] * 99 + ["b"],
            "flat": 1.0,
            "name": [f"p{k}" for k in range(100)],
            "typo": ["1O"] + ["10"] * 99,
            "void": np.nan,
            "fine": range(100),
        }
    )
    found = fc.describe(data).warnings.set_index("column")["kind"].to_dict()
    kinds = ["gaps", "outliers", "rare", "constant", "identifier", "text", "gaps"]
    assert found == dict(zip(data.columns[:-1], kinds, strict=True))


def test_describe_and_mca_agree_on_what_is_rare():
    data = pd.DataFrame({"a": ["x"] * 94 + ["y"] * 6, "b": list("uv") * 50})
    for share, rare in [(0.06, False), (0.07, True)]:
        assert len(fc.describe(data, min_share=share).warnings) == rare
        assert (fc.mca(data, min_share=share).sup_categories is not None) == rare
    with refused("min_share", "0 to 1"):
        fc.describe(data, min_share=2)


def test_figures_refuse_more_groups_than_they_can_show():
    for draw in (
        lambda: fc.plot.box(CREDIT["Age"], groups=CREDIT["Price"]),
        lambda: fc.plot.box(np.eye(200)),
        lambda: fc.plot.density(CREDIT["Price"], groups=CREDIT["Age"]),
        lambda: fc.plot.scatter_matrix(NUMBERS, color="Income"),
        lambda: fc.plot.mosaic(CREDIT[["Price", "Job"]], categorical="Price"),
        lambda: fc.plot.mosaic(CREDIT[["Job", "Price"]], categorical="Price"),
    ):
        with refused("apart", "fc.cut"):
            draw()


def test_a_matrix_may_have_one_row():
    assert len(fc.plot.matrix(fc.association(NUMBERS)[:1]).texts) == 4


def test_numeric_links_agree_with_r():
    weights = 1 + np.arange(1, len(NUMBERS) + 1) % 3
    close(fc.association(NUMBERS, measure="spearman"), R["spearman"])
    close(fc.association(NUMBERS, weights=weights), R["weighted"]["cor"])
    close(fc.association(NUMBERS, measure="covariance", weights=weights), R["weighted"]["cov"])


def test_independence_agrees_with_r():
    link, theirs = fc.independence(load("caithness")), R["caithness"]
    close([link.chi2, np.log(link.p_value)], [theirs["statistic"], np.log(theirs["p.value"])])
    close(link.expected, theirs["expected"])
    close(link.residuals, theirs["residuals"])
    close(link.row_profiles.sum(axis=1), 1)
    close(link.column_profiles.sum(), 1)


def test_categorical_links_agree_with_r_and_scipy():
    pair = CREDIT[["Home", "Job"]]
    link, counts = fc.independence(pair), pd.crosstab(pair["Home"], pair["Job"])
    close([link.chi2, link.df], list(R["home_job"].values()))
    for measure in ("cramer", "tschuprow"):
        expected = stats.contingency.association(counts, method=measure)
        close(getattr(link, measure), expected)
        close(fc.association(pair, measure=measure), [[1, expected], [expected, 1]])
    close(fc.association(pair, measure="phi2").iloc[0, 1], link.phi2)


def test_the_correlation_ratio_agrees_with_r():
    line = fc.correlation_ratio(CREDIT["Age"], CREDIT["Marital"][::-1]).table.loc["Age"]
    close(line[["between", "within"]] * len(CREDIT), R["age_marital"]["squares"])
    close(np.log(line["p_value"]), np.log(R["age_marital"]["p"]))
    close(fc.association(CREDIT).loc["Age", "Marital"], line["eta"])


def test_tables_of_counts_are_checked():
    table = load("caithness")
    with pytest.warns(fc.DataWarning, match="'green'"):
        close(fc.independence(table.assign(green=0)).chi2, R["caithness"]["statistic"])
    totals = pd.crosstab(CREDIT["Job"], CREDIT["Home"], margins=True)
    for method in (fc.independence, fc.ca):
        with pytest.warns(fc.DataWarning, match="'All'"):
            assert "'All'" in method(totals).notes[0]
    with refused("blue", "red", "negative"):
        fc.independence(table.replace(38, -38))
    with refused("eyes", "set_index"):
        fc.independence(table.reset_index())
    with refused("Home", "auto"):
        fc.association(CREDIT, measure="pearson")


def test_cut():
    age = load("credit")["Age"]
    assert fc.cut(age, 3).value_counts(sort=False).tolist() == R["age_thirds"]
    assert fc.cut(age, 2, method="widths").cat.categories.tolist() == ["[18, 43]", "(43, 68]"]
    assert fc.cut([1, np.nan, 3, 4, 5], 2).isna().tolist() == [False, True, False, False, False]
    assert fc.cut(load("iris"), 3).nunique().tolist() == [3] * 5
    with refused("different lengths"):
        fc.cut(age, [18, [40, 70]])
    with refused("cover", "18"):
        fc.cut(age, [20, 40, 70])
    with pytest.warns(fc.DataWarning, match="2 classes, not 4"):
        assert fc.cut([0] * 9 + [5]).value_counts().tolist() == [9, 1]
