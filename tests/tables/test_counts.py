import pandas as pd
import pytest
from support import load

import factorial_course as fc


@pytest.mark.parametrize("method", [fc.ca, fc.independence])
def test_margins_left_in_a_table_of_counts_are_pointed_out(method):
    tea = load("tea")
    with pytest.warns(fc.DataWarning, match="'All', is the sum of the others") as caught:
        result = method(pd.crosstab(tea["Tea"], tea["How"], margins=True))
    assert len(caught) == 2 and "sum of the others" in repr(result)


def test_a_row_that_sums_the_others_by_chance_is_not():
    assert not fc.ca([[1, 5, 2], [4, 1, 1], [5, 6, 3]]).notes
