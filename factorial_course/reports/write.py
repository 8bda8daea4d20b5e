"""fc.report: pick the format, and put the file in place only once it is whole."""

import os
import shutil
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.result import Result, result_or_refuse
from ..tables.errors import DataError, checks_options, quoted
from ..tables.reading.source import was_read
from .document import Block, Caution
from .notebook import write_notebook
from .outline import outline
from .page import write_page
from .workbook import write_workbook

WRITERS = {".html": write_page, ".ipynb": write_notebook, ".xlsx": write_workbook}


@checks_options
def report(result: Result, path: str | os.PathLike[str], *, title: str | None = None) -> Path:
    """Write a report on any result, and return its path.

    Parameters
    ----------
    result : result of any method
    path : path
        Its suffix sets the format. `.html` is one page, with the maps, the tables and a reading
        of each axis; `.ipynb` a notebook that holds the data and redoes the analysis; `.xlsx`
        every table, one to a sheet. An earlier file is replaced only by a complete report, and
        a file that `read_table` or `read_distances` has read is never replaced.
    title : str
        By default the name of the method.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fc.report(fc.pca(fc.datasets.load("grades")), f"{folder}/grades.xlsx").name
    'grades.xlsx'
    """
    result_or_refuse(result, Result, "report", "a method, such as fc.pca(data)")
    return write_report(result, check_target(path), title)


def check_target(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"Give the path of the report, such as 'report.html', not {quoted(path)}.")
    target, name = Path(path).expanduser(), quoted(str(path))
    if was_read(target):
        raise DataError(f"{name} is a file that data were read from. Give the report another name.")
    if target.suffix.lower() not in WRITERS:
        raise DataError(f"Cannot tell the format of {name}. End it with .html, .ipynb or .xlsx.")
    if not os.path.isdir(target.parent):
        raise DataError(f"There is no folder {quoted(str(target.parent))}. Create it first.")
    return target


def write_report(
    result: Result,
    target: Path,
    title: str | None = None,
    preamble: Sequence[Block] = (),
    reword: Callable[[str], str] = str,
) -> Path:
    """`reword` puts the advice of the notes in the reader's terms."""
    document = outline(result, title, preamble)
    for section in document.sections:
        section.blocks[:] = [
            replace(block, text=reword(block.text)) if isinstance(block, Caution) else block
            for block in section.blocks
        ]
    try:
        final = target.resolve()
        with tempfile.TemporaryDirectory(prefix=".report-", dir=final.parent) as folder:
            WRITERS[target.suffix.lower()](document, draft := Path(folder) / "draft")
            if final.is_file():
                shutil.copymode(final, draft)
            draft.replace(final)
    except OSError as error:
        raise DataError(
            f"Cannot write {quoted(str(target))}: {error.strerror or error}. Close it if another "
            "program has it open, or choose another place."
        ) from None
    return target
