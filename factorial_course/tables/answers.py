"""Questions that a file does not hold as one column of categories: tick boxes and dummies."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile
from typing import Any

import numpy as np
import pandas as pd

from .columns import is_numeric

SEPARATORS = ";|\n,"
MAX_ANSWERS = 60  # that recur; with more, the column is free text
SAMPLE = 2000  # distinct cells, or rows, that are enough to tell
BINARY = {0: 0.0, 1: 1.0, "false": 0.0, "true": 1.0, "faux": 0.0, "vrai": 1.0}
PART = re.compile(r" ?\[.*\]$|_[^_]*$")  # of a question: `Q2 [bus]`, `Q2_1`
NAME_END = "_=.:- "  # what stands between a variable and its category


def ticked(column: pd.Series) -> dict[str, list[str]] | None:
    """The answers in each distinct cell, if the column holds several to a cell: `bus;car`."""
    if is_numeric(column.dtype):
        return None
    cells = column.cat.categories if column.dtype == "category" else column.dropna().unique()
    if not all(isinstance(cell, str) for cell in cells[:SAMPLE]):
        return None
    text = "".join(sample := list(cells[:SAMPLE]))
    for sep in SEPARATORS:
        if sep in text and _recombine(list(_split(sample, sep).values()), sep):
            return _split(list(cells), sep)
    return None


def _split(cells: list[str], sep: str) -> dict[str, list[str]]:
    """Split outside brackets. Pieces that never part are one answer, such as `Yes, often`."""
    between = re.compile(rf"[{sep}](?![^()]*\))")
    pieces = {cell: [p for p in between.split(str(cell)) if p.strip()] for cell in cells}
    plain = [[piece.strip() for piece in some] for some in pieces.values()]
    seen = Counter(piece for some in plain for piece in some)
    pairs = Counter(pair for some in plain for pair in pairwise(some))
    answers: dict[str, list[str]] = {cell: [] for cell in cells}
    for cell, some in pieces.items():
        for before, piece in pairwise(["", *some]):
            a, b = before.strip(), piece.strip()
            if sep == "," and not b.isdecimal() and pairs[a, b] == seen[a] == seen[b]:
                answers[cell][-1] += sep + piece.rstrip()
            else:
                answers[cell].append(b)
    return answers


def _recombine(cells: list[list[str]], sep: str) -> bool:
    """Whether the same few answers come back in different combinations."""
    seen = Counter(answer for cell in cells for answer in set(cell))
    several = [cell for cell in cells if len(cell) > 1]
    recurring = {answer for answer, count in seen.items() if count > 1}
    if not several or len(recurring) > MAX_ANSWERS or min(seen.values()) == len(cells):
        return False  # in the last case, each respondent ranked all the answers
    known = sum(answer in recurring for cell in several for answer in cell)
    share = known / sum(map(len, several))
    if sep != "," or all(map(str.isdecimal, seen)):
        return share >= 0.5
    # A comma also stands in prose. In "Yes, often" and "No, often", each piece has its own place.
    first, later = {c[0] for c in cells if c}, {answer for c in several for answer in c[1:]}
    return share >= 0.6 and bool(first & later)


def yes_or_no(flags: Any, answered: Any) -> pd.Categorical:
    return pd.Categorical.from_codes(np.where(answered, flags, -1).astype(int), ["no", "yes"])


def tick_columns(column: pd.Series, answers: dict[str, list[str]]) -> dict[str, pd.Categorical]:
    """A yes/no column for each answer. Answers that one respondent alone wrote in share one."""
    codes, cells = pd.factorize(column)
    holders, sizes = defaultdict[str, list[int]](list), np.bincount(codes[codes >= 0])
    for k, cell in enumerate(cells):
        for answer in dict.fromkeys(answers[cell]):
            holders[answer].append(k)
    if len(once := [answer for answer, own in holders.items() if sizes[own].sum() == 1]) > 1:
        holders["answers given once"] = [holders.pop(answer)[0] for answer in once]
    return {a: yes_or_no(np.isin(codes, holders[a]), codes >= 0) for a in sorted(holders)}


def binary(column: pd.Series) -> np.ndarray | None:
    """The column as 0, 1 and NaN, if it holds only 0 and 1, or only true and false."""
    for part in (column.iloc[:20], column):  # most columns fail at once
        codes, cells = pd.factorize(part)
        values = [BINARY.get(c.lower() if isinstance(c, str) else c) for c in cells[:3]]
        if None in values or len(values) > 2:
            return None
    return np.array([*values, np.nan])[codes] if values else None


def dummy_sets(frame: pd.DataFrame, names: Sequence[Any]) -> dict[str, dict[Any, str]]:
    """The variables that columns of 0 and 1 stand for: each column with its category."""
    flags = {name: values for name in names if (values := binary(frame[name])) is not None}
    sets: list[list[Any]] = []
    for is_binary, group in groupby(names, flags.__contains__):
        run = list(group) if is_binary else []
        while len(run) > 1:
            size = _exclusive(run, flags)
            sets += [run[:size]] if size > 1 else []
            run = run[size:]
    # Two species of one genus may never meet. But then others do, which dummies would not.
    pairs = (pair for pair in pairwise(flags) if _stem(list(pair)))
    if any((flags[a] + flags[b] > 1).any() for a, b in pairs):
        sets = [own for own in sets if np.all(sum(flags[name] for name in own) != 0)]
    found: dict[str, dict[Any, str]] = {}
    for columns in sets:
        stem = _stem(columns)
        name = stem.rstrip(NAME_END) or " / ".join(map(str, columns))
        while name in found or name in frame:
            name += "'"
        found[name] = {column: str(column).removeprefix(stem) for column in columns}
    return found


def _exclusive(run: list[Any], flags: dict[Any, np.ndarray]) -> int:
    """How many columns, from the first, are the categories of one variable."""
    total, size = np.zeros(len(flags[run[0]])), 0
    while size < len(run) and not (total + flags[run[size]] > 1).any():
        total, size = total + flags[run[size]], size + 1
    # The next variable may start with a category that no row has, or only rows that skipped this.
    while size > 2 and _stem(run[:2]) and not _stem(run[:size]):
        size -= 1
    values = np.column_stack([flags[name] for name in run[:size]])
    values = values[~np.isnan(values).any(axis=1)]
    ones, stem = values.sum(axis=0), _stem(run[:size])
    overlaps = (ones.sum() ** 2 - ones @ ones) / 2 / max(len(values), 1)  # if they were unrelated
    if values.sum(axis=1).all() and len(values):
        return size if stem or overlaps >= 3 else 1
    whole = size == len(run) or not str(run[size]).startswith(stem)
    return size if stem and whole and overlaps >= 2 and ones.sum() > len(values) / 4 else 1


def _stem(columns: list[Any]) -> str:
    """The start that these names share, up to a mark such as `_`."""
    letters = zip(*(str(column)[:-1] for column in columns), strict=False)
    shared = "".join(same[0] for same in takewhile(lambda some: len(set(some)) == 1, letters))
    marks = next((marks for marks in ("=", "_", NAME_END) if set(marks) & set(shared)), "=")
    return shared[: max(map(shared.rfind, marks)) + 1]


def folded(frame: pd.DataFrame, sets: dict[str, dict[Any, str]]) -> dict[str, pd.Categorical]:
    """A column for each set of dummies.

    A row with no 1 has a missing value. But if such rows are common in every set, each set has
    lost its first category, as for a regression.
    """
    tables = {n: np.array([binary(frame[dummy]) for dummy in own]).T for n, own in sets.items()}
    lost = all(np.mean(ones.sum(axis=1) == 0) > 0.2 / ones.shape[1] for ones in tables.values())
    columns = {}
    for name, ones in tables.items():
        unmarked = np.where(lost & (ones.sum(axis=1) == 0), ones.shape[1], -1)
        codes = np.where((ones == 1).any(axis=1), (ones == 1).argmax(axis=1), unmarked)
        levels = [*sets[name].values(), "(none of these)"]
        columns[name] = pd.Categorical.from_codes(codes, levels).remove_unused_categories()
    return columns


def box_sets(frame: pd.DataFrame, names: Sequence[Any]) -> dict[str, list[Any]]:
    """By question, the columns that hold one mark or a blank: a 1, an x, or their own heading."""
    questions, found = defaultdict[str, list[Any]](list), {}
    for name in names:
        if frame[name].iloc[:50].nunique() < 2 and len(marks := frame[name].dropna().unique()) == 1:
            is_mark = isinstance(marks[0], str) or marks[0] == 1
            questions[PART.sub("", str(name))] += [(name, str(marks[0]))] * bool(is_mark)
    for question, boxes in questions.items():
        own = [name for name, mark in boxes if mark in "xX✓✔" or name == mark]
        columns = [name for name, _ in boxes] if len(boxes) > 1 else own
        if frame[columns].isna().to_numpy().any():
            found[question] = columns
    return found


def from_boxes(boxes: pd.DataFrame, question: str) -> dict[Any, pd.Categorical]:
    """A yes/no column for each box; one column in all if nobody has ticked two."""
    ticks = boxes.notna().to_numpy()
    answered = ticks.any(axis=1) | (ticks.shape[1] == 1)
    if ticks.shape[1] > 1 and ticks.sum(axis=1).max() == 1:
        parts = [str(name).removeprefix(question).strip("[]_ ") or question for name in boxes]
        codes = np.where(answered, ticks.argmax(axis=1), -1)
        return {question: pd.Categorical.from_codes(codes, parts)}
    return {name: yes_or_no(own, answered) for name, own in zip(boxes, ticks.T, strict=True)}
