"""A file as numbered lines of cells, whether it is text or a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import DataError, check_number, quoted
from .sheets import is_spreadsheet, sheet_rows
from .source import MAX_CELLS, Log, decode, read_bytes, too_large

Cell = str | float  # a float only where a spreadsheet stores a number; "" when empty
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
DECIMAL_COMMA = re.compile(r'(?<![^\s;|"])([-+]?[\d.]*\d),(\d+(?:[eE][-+]?\d+)?%?)(?![^\s;|"])')


@dataclass(frozen=True, slots=True)
class Line:
    number: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Grid:
    lines: list[Line]  # those that hold something
    sep: str | None  # None for a spreadsheet, or for text with a single column


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def read_grid(
    source: Any,
    log: Log,
    sep: str | None = None,
    encoding: str | None = None,
    sheet: Any = None,
    skip: Any = None,
) -> Grid:
    skipped = list(skip) if isinstance(skip, list | tuple | set | range) else [skip]
    for number in skipped if skip is not None else ():
        check_number("Each line in skip", number, 1, whole=True)
    content = read_bytes(source)
    if is_spreadsheet(content):
        sep, lines = None, [Line(*row) for row in sheet_rows(content, sheet, log)]
    elif sheet is not None:
        raise DataError("This file is text, and has no sheets. Leave out sheet=.")
    else:
        sep, lines = _text_lines(decode(content, encoding, log), sep, log)
    left_out = set(skipped)
    lines = [x for x in lines if x.number not in left_out and x.cells.count("") < len(x.cells)]
    if not lines:
        raise DataError("The file is empty. Save or export it again.")
    return Grid(lines, sep)


def _text_lines(text: str, sep: str | None, log: Log) -> tuple[str | None, list[Line]]:
    if declared := re.match(r'"?sep=(.)"?[;,]*(?=\n)', text, re.I):  # a hint for Excel
        sep, text = sep or declared[1], text[declared.end() :]
    text = re.sub(r"^```\w*$", "", text, flags=re.M) if "```" in text else text
    if sep is None:
        sep = _separator([line for line in text[:500_000].split("\n") if line.strip()][:200])
    elif isinstance(sep, str):
        sep = {"tab": "\t", "\\t": "\t", "space": " "}.get(sep, sep)
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\n\r'):
        raise DataError(f"sep must be one character, 'tab' or 'space', not {quoted(sep)}.")
    if text.count("\n") + (text.count(sep) if sep and sep != " " else 0) > MAX_CELLS:
        raise too_large("has too many cells")
    log.steps.append(f"cells separated by {SEPARATORS.get(sep, repr(sep))}" if sep else "1 column")
    lines, size = [], 0
    for line in _split(text, sep):
        lines.append(line)
        if (size := size + len(line.cells)) > MAX_CELLS:
            raise too_large("has too many cells")
    _check_quotes(lines, sep, text.rstrip("\n").count("\n") + 1)
    return sep, lines


def _split(text: str, sep: str | None) -> Iterator[Line]:
    rows: Any = io.StringIO(text)
    if sep == " ":
        rows = (row.replace("\t", " ").strip(" \n") + "\n" for row in rows)
    reader, number = csv.reader(rows, delimiter=sep or "\0", skipinitialspace=True), 1
    try:
        for cells in reader:
            yield Line(number, [cell.strip() for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise _open_quote(number) from None


def _open_quote(number: int) -> DataError:
    return DataError(f'Line {number} opens a quote (") and does not close it. Close or remove it.')


def _check_quotes(lines: list[Line], sep: str | None, last: int) -> None:
    """A cell may hold line breaks, but not whole lines of the table."""
    width = Counter(len(line.cells) for line in lines[:200] if line.cells).most_common(1)
    ends = [*(line.number for line in lines[1:]), last + 1]
    for line, end in zip(lines, ends, strict=False):
        if sep and sep != " " and end > line.number + 1 and width:
            inner = [part for cell in line.cells for part in as_text(cell).split("\n")[1:]]
            if any(part.count(sep) >= max(width[0][0] - 1, 1) for part in inner):
                raise _open_quote(line.number)


def _separator(sample: list[str]) -> str | None:
    """The character that splits most lines, and into the most even numbers of cells."""

    def shares(lines: list[str], sep: str) -> tuple[float, float]:
        rows = (next(_split(line[:100_000], sep), Line(0, [])) for line in lines)
        widths = Counter(len(row.cells) for row in rows)
        split = [count for width, count in widths.items() if width > 1]
        return sum(split) / max(len(lines), 1), max(split, default=0) / max(len(lines), 1)

    found = {sep: shares(sample, sep) for sep in SEPARATORS}
    pointed = [DECIMAL_COMMA.sub(r"\1.\2", line) for line in sample]
    if found[","][1] < 1 and shares(pointed, ",")[0] < 0.5:
        del found[","]  # most commas are decimal marks
    by_spaces = found.pop(" ")
    best = max(found, key=lambda sep: sum(found[sep]))
    if found[best][0] < 0.5:
        return " " if by_spaces[0] > 0.5 else best if found[best][0] > 0.2 else None
    # Columns lined up by hand mix tabs and spaces.
    return " " if best == "\t" and by_spaces[1] >= 0.8 > found[best][1] else best
