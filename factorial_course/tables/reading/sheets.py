"""The cells of one sheet of an xlsx, xls or ods file."""

import datetime
import io
import re
import zipfile
from typing import Any

from ..errors import DataError, listing, quoted, unknown
from .source import MAX_BYTES, MAX_CELLS, Log, tidy, too_large

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    """By content, because many a file named .xls is text."""
    return content.startswith((ZIP, OLE))


def sheet_rows(content: bytes, sheet: Any, log: Log) -> list[tuple[int, list[str | float]]]:
    """The rows that hold something, each after its number from 1."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(ZIP):
            _check_archive(zipfile.ZipFile(io.BytesIO(content)), log)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        names = shown if sheet is None else [chosen_name(sheet, book.sheet_names)]
        used = [found for name in names if (found := book.get_sheet_by_name(name)).height]
        if not used:
            return []
        used.sort(key=lambda found: -found.height * found.width)  # the data, not their read-me
        if (used[0].total_height + 1) * (used[0].total_width + 1) > MAX_CELLS:
            raise too_large("has too many cells")
        rows = used[0].to_python(skip_empty_area=False)
    except (DataError, KeyboardInterrupt):
        raise
    except BaseException:  # a panic of the Rust parser is not an Exception
        raise DataError(
            "The file is damaged, protected by a password, or not a spreadsheet. Open it, and "
            "save its table again as xlsx or CSV."
        ) from None
    log.steps.append(f"sheet {quoted(used[0].name)}")
    if others := [other.name for other in used[1:]]:
        log.doubts.append(
            f"Read the largest sheet, {quoted(used[0].name)}, and not {listing(others)}. "
            "Choose with sheet=."
        )
    cells = ([_cell(value) for value in row] for row in rows)
    return [(i, row) for i, row in enumerate(cells, 1) if row.count("") < len(row)]


def chosen_name(sheet: Any, names: list[str]) -> str:
    if str(sheet) in names:
        return str(sheet)
    if str(sheet).isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise unknown("sheet", sheet, names)


def _cell(value: Any) -> str | float:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return tidy(str(value)).strip()


def _check_archive(archive: zipfile.ZipFile, log: Log) -> None:
    """The parser fills the rectangle around a sheet's cells, so one far cell can exhaust memory.

    It also reads a failed formula as an empty cell, without a word.
    """
    if sum(part.file_size for part in archive.infolist()) > 5 * MAX_BYTES:
        raise too_large(f"unpacks to more than {5 * MAX_BYTES // 10**6} MB")
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            if b' t="e"' in xml:
                failed = re.findall(r'<c r="(\w+)"[^>]* t="e"', xml.decode(errors="replace"))
                log.doubts.append(
                    f"Cells with an error such as #DIV/0! are read as gaps: {listing(failed)}."
                )
            letters = set(re.findall(rb'<c r="([A-Z]+)\d+"[^>]*(?<!/)>', xml))
            last = re.compile(rb'<row r="(\d+)"').match(
                xml, max(xml.rfind(b"<row ", 0, xml.rfind(b"</c>")), 0)
            )
            width = max((_column_number(column) for column in letters), default=0)
            if last and width * int(last[1]) > MAX_CELLS:
                raise too_large(f"has cells as far as column {width:,} and row {int(last[1]):,}")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
