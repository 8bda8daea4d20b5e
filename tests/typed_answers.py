"""Typed questions, and the feedback that each answer must get in Jupyter and on the site."""

VARIANCE = {
    "question": "Is <b> $1 or $2?",
    "value": 0.25,
    "tolerance": 0.01,
    "hint": "Square <it>.",
    "why": "Because.",
    "wrong": {0.3: "That is n − 1.", 0.315: "A weight is missing."},
}
COORDINATE = {"question": "?", "value": -1250, "tolerance": 0, "either_sign": True}
RIGHT, UNREADABLE = "Right. Because.", "Type one number"
ANSWERS = [
    *[(0, typed, RIGHT) for typed in ["0.25", " 0,25 ", ".26", "+0.24", "25 %", "1/4", "25E-2"]],
    *[(0, typed, "No. Square <it>.") for typed in ["0.2601", "25", "0", "1e999"]],
    *[(0, typed, UNREADABLE) for typed in ["", "abc", "nan", "1/0", "0.2.5", "0x1", "1_0", "%"]],
    (0, "0,305", "No. That is n − 1."),
    (0, "0,31", "No. A weight is missing."),
    (0, "−0,25", "No. Check the sign."),
    *[(1, typed, "Right.") for typed in ["−1250", "–1250", "1\u202f250", "1250%"]],
    (1, "1251", "No. Try again."),
]
