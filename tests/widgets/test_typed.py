import numpy as np
import pandas as pd
import pytest
from support import refused
from typed_answers import ANSWERS, COORDINATE, VARIANCE

import factorial_course as fc
from factorial_course.widgets.live import plain_html
from factorial_course.widgets.model import STATIC_FLAG


@pytest.mark.parametrize(("number", "typed", "expected"), ANSWERS)
def test_a_live_question_marks_what_is_typed(number, typed, expected):
    _, bar, feedback, _ = fc.quiz(VARIANCE, COORDINATE).children[number].children
    field, button = bar.children
    field.value = typed
    button.click()
    assert plain_html(expected, "em").partition("</em>")[0] in feedback.value


def test_a_static_question_escapes_its_texts_and_takes_numpy_numbers(monkeypatch):
    monkeypatch.setenv(STATIC_FLAG, "1")
    html = fc.quiz(VARIANCE | {"value": np.int64(3), "either_sign": np.True_})._repr_html_()
    assert "<b>" not in html and "<it>" not in html
    assert "to within 0.01, with either sign" in html


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wrong": {0.26: "?"}}, "0.26 would be marked right"),
        ({"wrong": {-0.25: "?"}, "either_sign": True}, "within 0.01 of ±0.25"),
        ({"wrong": {"0.3": "?"}}, "wrong value of question 2 must be one finite number"),
        ({"wrong": [0.3]}, "number: feedback"),
        ({"value": np.nan}, "one finite number"),
        ({"value": pd.Series([1.0])}, "not a Series"),
        ({"tolerance": -1}, "tolerance of question 2"),
        ({"tolerance": None}, "has no 'tolerance'"),
        ({"value": None}, "has no 'value'"),
        ({"either_sign": "no"}, "True or False"),
        ({"hints": "?"}, "Did you mean 'hint'"),
    ],
)
def test_a_malformed_question_is_refused(change, message):
    with refused(message):
        fc.quiz(COORDINATE, {key: x for key, x in (VARIANCE | change).items() if x is not None})
