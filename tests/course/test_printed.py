"""Every number that the sources print is reproduced."""

import pytest
from support import load, refused

import factorial_course as fc
from factorial_course.course.examples import computed_tables
from factorial_course.course.printed import names


@pytest.fixture(scope="module")
def computed():
    return computed_tables()


@pytest.mark.parametrize("name", names())
def test_the_printed_table_is_reproduced(name, computed):
    comparison = fc.course.compare(name, computed[name])
    assert comparison.agrees, comparison


def test_a_difference_is_noticed_but_not_the_sign_of_an_axis():
    cor = fc.pca(load("grades"), scale=False).columns.cor
    assert fc.course.compare("grades_columns", -cor).agrees
    for wrong in (0.83, float("nan")):
        cor.loc["MATH", "F1"] = wrong
        comparison = fc.course.compare("grades_columns", cor)
        assert not comparison.agrees and "1 of 16" in repr(comparison)
    with refused("F4"):
        fc.course.compare("grades_columns", cor.drop(columns="F4"))


def test_a_comparison_is_folded_only_if_asked_and_if_it_agrees():
    def is_folded(table, **options):
        comparison = fc.course.compare("grades_correlations", table, **options)
        return "<details>" in comparison._repr_html_()

    cor = load("grades").corr()
    assert is_folded(cor, folded=True)
    assert not is_folded(cor) and not is_folded(cor / 2, folded=True)
