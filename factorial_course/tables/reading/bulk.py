"""Leave the ordinary lines of a long text file to pandas' parser.

pandas pads short lines and does not number lines, so the bytes are scanned first. The first and
last lines, and any that is unlike the others, are split one by one as in a short file. They are
the sample that settles the layout, and they hold whatever must be refused.
"""

import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .source import MAX_CELLS, PIECE, too_large

MIN_BYTES = 50_000
HEAD, TAIL = 250, 50  # ordinary lines that are kept out of the bulk
NEWLINE, QUOTE, SPACE, TAB, PLUS, ZERO, NINE = b'\n" \t+09'


@dataclass(frozen=True)
class Bulk:
    text: bytes
    sep: str
    width: int
    numbers: np.ndarray  # the line of each row
    skipped: set[int]  # the positions of the other records
    others: list[tuple[int, bytes]]  # their text, with the number of its first line
    padded: set[int]  # the columns in which a cell starts like 01 or +1

    def read(self, kinds: dict[int, str], mark: str | None, gaps: list[str]) -> list[Any]:
        """Each column as numbers if it has one of its `kinds` of dtype, else as codes and texts.

        Without a decimal `mark`, numbers must be whole.
        """
        kinds = {j: kind for j, kind in kinds.items() if j not in self.padded}
        # The fast conversion reads 17 digits, even if they are leading zeros.
        tiny = bool(kinds and mark) and f"{mark}000000".encode() in self.text
        found = self._parse(
            decimal=mark or "\x01",
            na_values=dict.fromkeys(kinds, gaps),
            float_precision="round_trip" if tiny else None,
        )
        # Text is fastest when pandas finds by itself that it is text.
        columns = {j: _checked(found.pop(j), kinds.get(j)) for j in range(self.width)}
        if wrong := [j for j, column in columns.items() if column is None]:
            found = self._parse(usecols=wrong, dtype=object)
            columns |= {j: _coded(found.pop(j)) for j in wrong}
        return list(columns.values())

    def _parse(self, **options: Any) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # `read` tries those again
            return pd.read_csv(
                io.BytesIO(self.text),
                sep=r"\s+" if self.sep == " " else self.sep,
                names=range(self.width),
                skiprows=self.skipped,
                skipinitialspace=True,
                keep_default_na=False,
                **options,
            )


def _checked(column: pd.Series, kinds: str | None) -> Any:
    """None unless the column came out as it was meant to."""
    if kinds is None:
        return _coded(column) if isinstance(column.dtype, pd.StringDtype) else None
    return column.to_numpy() if column.dtype.kind in kinds and not np.isinf(column).any() else None


def _coded(texts: pd.Series) -> tuple[np.ndarray, list[str]]:
    codes, distinct = pd.factorize(texts)
    return codes.astype(np.min_scalar_type(len(distinct))), distinct.tolist()


def find_bulk(text: bytes, sep: str, left_out: set[int]) -> Bulk | None:
    """None if the file is short, or if its quotes do not simply enclose cells."""
    if not sep.isascii() or len(text) < MIN_BYTES:
        return None
    text = text if text.endswith(b"\n") else text + b"\n"
    scans = [_scan(piece, ord(sep)) for piece in _pieces(text)]
    if any(scan is None for scan in scans):
        return None
    sizes, lines, widths, odd, padded = map(np.concatenate, zip(*filter(None, scans), strict=True))
    if widths.sum() > MAX_CELLS:
        raise too_large("has too many cells")
    starts, numbers = np.cumsum([0, *sizes]), np.cumsum(lines) - lines + 1
    width = int(np.bincount(widths).argmax())
    plain = np.flatnonzero((widths == width) & ~odd & ~np.isin(numbers, list(left_out)))
    if not len(plain := plain[HEAD:-TAIL]):
        return None
    skipped = np.delete(np.arange(len(sizes)), plain)
    runs = np.split(skipped, np.flatnonzero(np.diff(skipped) > 1) + 1)
    others = [(int(numbers[run[0]]), text[starts[run[0]] : starts[run[-1] + 1]]) for run in runs]
    return Bulk(text, sep, width, numbers[plain], {*skipped.tolist()}, others, {*padded.tolist()})


def _pieces(text: bytes) -> Iterator[np.ndarray]:
    """Whole records, a piece at a time."""
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + PIECE) + 1 or len(text)
        quotes = text.count(b'"', start, end) if text.find(b'"', start, end) >= 0 else 0
        while quotes % 2 and end < len(text):
            stop = text.find(b"\n", end) + 1
            quotes, end = quotes + text.count(b'"', end, stop), stop
        yield np.frombuffer(text, np.uint8, end - start, start)
        start = end


def _scan(piece: np.ndarray, sep: int) -> tuple[np.ndarray, ...] | None:
    """For each record: its bytes, lines and cells, and whether it is odd. Then padded columns."""
    is_break, is_quote = piece == NEWLINE, piece == QUOTE
    is_end = is_break | ((piece == SPACE) | (piece == TAB) if sep == SPACE else piece == sep)
    if len(quotes := np.flatnonzero(is_quote)):
        edge = is_end | is_quote
        if len(quotes) % 2 or not (edge[quotes[::2] - 1] & edge[quotes[1::2] + 1]).all():
            return None
        is_end &= ~np.logical_xor.accumulate(is_quote)
    ends, after_end = np.flatnonzero(is_end & is_break), np.roll(is_end, 1)
    if sep == SPACE:  # several spaces in a row end one cell
        is_end &= ~after_end

    starts = np.append(0, ends[:-1] + 1)

    def per_record(flags: np.ndarray) -> np.ndarray:
        return np.add.reduceat(flags.view(np.uint8), starts, dtype=np.int32)

    widths = per_record(is_end)
    lines = per_record(is_break) if np.count_nonzero(is_break) > len(ends) else np.ones_like(widths)
    after_space, after_quote = after_end | np.roll(piece <= SPACE, 1), np.roll(is_quote, 1)
    blanks = is_end & (after_space | (after_quote & np.roll(is_quote, 2)))
    # A note has one cell, and a record of several lines may come from an open quote.
    odd = (widths - (per_record(blanks) if blanks.any() else 0) < 2) | (lines > 1)
    before_digit = np.roll((piece >= ZERO) & (piece <= NINE), -1)
    padded = np.flatnonzero(
        ((piece == ZERO) | (piece == PLUS)) & (after_space | after_quote) & before_digit
    )
    if len(padded):  # from bytes to columns
        first = (np.cumsum(widths) - widths)[np.searchsorted(ends, padded)]
        padded = np.unique(np.searchsorted(np.flatnonzero(is_end), padded) - first)
    return ends + 1 - starts, lines, widths, odd, padded
