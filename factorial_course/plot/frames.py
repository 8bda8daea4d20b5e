"""A figure as an image, for explorers and reports."""

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ..tables.errors import DataError
from .figure import NO_FONT, foreign_texts

# No date, so that one figure gives the same bytes; light compression, for a quick redraw.
SAVING: dict[str, Any] = {
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 1}},
}


@dataclass(frozen=True)
class Frame:
    image: bytes
    caption: str
    width: int  # in CSS pixels


def render(draw: Callable[[], Any], format: str) -> Frame:
    """Call `draw`, save its figure as "svg" or "png", and close whatever it opened."""
    before = set(plt.get_fignums())
    try:
        with plt.ioff(), warnings.catch_warnings():
            if format == "svg":
                warnings.filterwarnings("ignore", NO_FONT)
            figure, caption = _figure_and_caption(draw(), before)
        buffer = io.BytesIO()
        if layout := figure.get_layout_engine():  # savefig would draw twice to apply it
            layout.execute(figure)
            with plt.rc_context({"figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)
        # Outlines look the same everywhere; but only the reader's fonts may know a script.
        letters = "none" if format == "svg" and foreign_texts(figure) else "path"
        with plt.rc_context({"svg.hashsalt": "fc", "svg.fonttype": letters}):
            figure.savefig(buffer, format=format, dpi=130, facecolor="white", **SAVING[format])
        return Frame(buffer.getvalue(), caption, round(100 * figure.get_figwidth()))
    finally:
        for number in set(plt.get_fignums()) - before:
            plt.close(number)


def _figure_and_caption(drawn: Any, before: set[int]) -> tuple[Figure, str]:
    caption = ""
    if isinstance(drawn, tuple) and isinstance(drawn[-1], str):
        drawn, caption = drawn[0], drawn[-1]
    if isinstance(drawn, np.ndarray | tuple | list):
        drawn = np.ravel(np.array(drawn[0], dtype=object))[0]
    if hasattr(drawn, "get_figure"):
        return drawn.get_figure(root=True), caption
    if set(plt.get_fignums()) - before:
        return plt.gcf(), caption
    raise DataError("The function drew no figure. Make it return a matplotlib Figure or Axes.")
