"""A report as a workbook: the text on the first sheet, then every table on a sheet of its own."""

import io
import math
import numbers
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from ..core.progress import progress
from ..tables.errors import DataError
from .document import Document, Listing, Text
from .parts import tables

MAX_ROWS, MAX_COLUMNS = 2**20 - 1, 2**14 - 4  # Excel's limits, less the header and the labels


def write_workbook(document: Document, path: Path) -> None:
    found = _all_tables(document)
    for title, table in found.items():
        if len(table) > MAX_ROWS or table.shape[1] > MAX_COLUMNS:
            raise DataError(
                f"{title} has {len(table):,} rows and {table.shape[1]:,} columns, which a sheet "
                "cannot hold. Write the report as .html, and save that table with .to_csv()."
            )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, names = book.add_format({"bold": True}), _sheet_names(found)
        _write_text(book, document, bold)
        contents = pd.Series(list(found), pd.Index(names, name="sheet"), name="table")
        _write_table(book.add_worksheet("contents"), contents.to_frame(), bold)
        for name, table in progress(list(zip(names, found.values(), strict=True)), "Sheets"):
            _write_table(book.add_worksheet(name), table, bold)
    path.write_bytes(content.getvalue())


def _all_tables(document: Document) -> dict[str, pd.DataFrame]:
    found: dict[str, pd.DataFrame] = {}
    for analysis in reversed(document.analyses):
        found |= dict(tables(analysis.result, analysis.code))
    blocks = [block for section in document.sections for block in section.blocks]
    return found | {b.caption: b.table for b in blocks if isinstance(b, Listing) and b.is_extra}


def _sheet_names(titles: Iterable[str]) -> list[str]:
    """Excel wants them distinct whatever the case, short, and free of some signs."""
    names, taken = [], {"report", "contents", "history"}
    for title in titles:
        base = re.sub(r"[^\w.=+-]+", " ", title.removeprefix("result.")).replace(" .", ".").strip()
        name, k = _shortened(base, 31), 1
        while name.lower() in taken:
            name = f"{_shortened(base, 26)} {(k := k + 1)}"
        taken.add(name.lower())
        names.append(name)
    return names


def _shortened(name: str, size: int) -> str:
    return name if len(name) <= size else f"{name[: size // 2 - 1]}…{name[-(size // 2) :]}"


def _write_text(book: Any, document: Document, bold: Any) -> None:
    sheet, wrapped = book.add_worksheet("report"), book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 130)
    lines = [(document.title, bold)]
    for section in document.sections:
        if texts := [block for block in section.blocks if isinstance(block, Text)]:
            lines += [("", None), (section.title, bold)]
            lines += [(f"{t.lead}. {t.text}" if t.lead else t.text, wrapped) for t in texts]
    for i, (text, style) in enumerate(lines):
        _write(sheet, i, 0, text, style)


def _write_table(sheet: Any, table: pd.DataFrame, bold: Any) -> None:
    depth = table.index.nlevels
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in table]
    labels = [table.index.get_level_values(level) for level in range(depth)]
    columns = [*labels, *(table.iloc[:, j] for j in range(table.shape[1]))]
    for j, (name, column) in enumerate(zip([*table.index.names, *names], columns, strict=True)):
        _write(sheet, 0, j, name, bold)
        for i, value in enumerate(column.tolist(), 1):
            _write(sheet, i, j, value)
        texts = [name, *(value for value in column[:50].tolist() if isinstance(value, str))]
        sheet.set_column(j, j, min(max(11, *(len(str(text)) + 2 for text in texts)), 60))
    sheet.freeze_panes(1, depth)


def _write(sheet: Any, i: int, j: int, value: Any, style: Any = None) -> None:
    """Never `sheet.write`, which makes formulas and links out of text."""
    if isinstance(value, bool | np.bool_):
        sheet.write_boolean(i, j, bool(value), style)
    elif isinstance(value, numbers.Real) and math.isfinite(value):
        sheet.write_number(i, j, value, style)
    elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for XML of its own; in pieces, it is escaped.
        sheet.write_rich_string(i, j, value[0], value[1], value[2:])
    elif pd.isna(value) is not True:
        sheet.write_string(i, j, str(value), style)
