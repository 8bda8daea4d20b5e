"""A report as one HTML page that needs no other file and runs no script."""

import base64
from pathlib import Path

import jinja2
from markupsafe import Markup

from .. import plot
from ..core.progress import progress
from ..core.summary import format_number, format_table, html_table
from ..plot.frames import render
from ..tables.errors import DataError
from .document import Document, Figure, Listing

MAX_ROWS, MAX_COLUMNS = 60, 13  # what a printed page holds


def write_page(document: Document, path: Path) -> None:
    blocks = [block for section in document.sections for block in section.blocks]
    figures = [block for block in blocks if isinstance(block, Figure)]
    images = {id(figure): _image(figure) for figure in progress(figures, "Figures")}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""), autoescape=True, trim_blocks=True
    )
    page = environment.get_template("page.html").render(
        document=document, image=lambda figure: images[id(figure)], html=_html, extent=_extent
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _image(figure: Figure) -> dict[str, object]:
    """As an image, the SVG can neither run code nor disturb the page."""

    def draw() -> object:
        return getattr(plot, figure.function)(figure.of.result, **figure.options)

    try:
        frame = render(draw, "svg")
    except DataError as error:  # such as more groups than a map can tell apart
        return {"refusal": str(error)}
    return {"data": base64.b64encode(frame.image).decode(), "width": frame.width}


def _html(block: Listing) -> Markup:
    table = block.table.iloc[:MAX_ROWS, :MAX_COLUMNS]
    shown = format_table(table)
    for j, name in enumerate(table):
        if isinstance(name, tuple) and name[0] in block.decimals:
            shown.iloc[:, j] = table.iloc[:, j].apply(
                format_number, args=(block.decimals[name[0]],)
            )
    return Markup(html_table(shown, index_names=False))  # pandas escapes labels and cells


def _extent(block: Listing) -> str:
    sizes = zip((MAX_ROWS, MAX_COLUMNS), block.table.shape, ("rows", "columns"), strict=True)
    cuts = [f"{most} of {size:,} {noun}" for most, size, noun in sizes if size > most]
    return f" (first {' and '.join(cuts)})" if cuts else ""
