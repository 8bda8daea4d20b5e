"""What all results share: notes, summaries and types."""

import pickle

import pytest
from every_method import IRIS, RECIPES, analysis, flowers

import factorial_course as fc


@pytest.mark.parametrize("name", RECIPES)
def test_every_result_has_notes_and_can_be_given_more(name):
    result = analysis(name)
    own = result.notes
    noted = result._noting("First.", "Second.")
    assert noted.notes == ("First.", "Second.", *own)
    assert result.notes == own
    assert "Note: First.\nNote: Second." in repr(noted)
    assert pickle.loads(pickle.dumps(noted)).notes == noted.notes


@pytest.mark.parametrize(
    "then",
    [
        lambda result: result.flip("F1").flip("F2"),
        lambda result: fc.hcpc(result, 3),
        lambda result: fc.describe_groups(fc.hcpc(result, 2)),
        lambda result: fc.afd(result, "Species"),
        lambda result: fc.between(result=result, groups=IRIS["Species"]),
    ],
)
def test_added_notes_follow_a_result_into_what_is_made_from_it(then, tmp_path):
    made = then(flowers()._noting("Read with care."))
    assert made.notes[0] == "Read with care."
    assert made.notes.count("Read with care.") == 1
    assert "Read with care." in fc.report(made, tmp_path / "report.ipynb").read_text()
