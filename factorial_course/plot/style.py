"""Colours, new figures and legends, so that all the figures look alike."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from ..methods.blocks.mfa import MFAResult
from ..tables.errors import DataError

# Okabe and Ito's palette, which colour-blind readers can tell apart, with brown for its yellow.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6D31", "#444444")
BLUE, RED, GREEN = PALETTE[:3]
INK, GREY, PALE = "#222222", "#666666", "#CCCCCC"
MARKERS = "os^DvPX"


def group_style(k: int) -> tuple[str, str]:
    """The colour and the marker of the k-th group, the same in every figure."""
    return PALETTE[k % len(PALETTE)], MARKERS[k % len(MARKERS)]


def block_style(result: Any, name: Any) -> tuple[str, str]:
    """The colour and the marker of a block, the same in every figure of a result."""
    names = list(result.lg.index if isinstance(result, MFAResult) else result.partial)
    return group_style(names.index(name)) if name in names else (GREY, "o")


def get_axes(
    ax: Axes | None, size: tuple[float, float] = (6.4, 3.6), layout: str = "constrained"
) -> Axes:
    if ax is None:
        ax = plt.subplots(figsize=size, layout=layout)[1]
    elif not isinstance(ax, Axes):
        raise DataError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def as_typed(texts: Iterable[Any]) -> None:
    """Keep matplotlib from reading a label such as "$5 to $10" as a formula."""
    for text in texts:
        text.set_parse_math(False)


def name_axes(ax: Axes, x: Any = "", y: Any = "") -> None:
    as_typed([ax.set_xlabel(str(x)), ax.set_ylabel(str(y))])


def name_ticks(axis: Any, labels: Sequence[Any], at: Any = None, **style: Any) -> None:
    at = range(len(labels)) if at is None else at
    axis.set_ticks(at, [str(label) for label in labels], parse_math=False, **style)


def add_legend(
    ax: Axes, entries: Sequence[tuple[Any, Any]], title: Any = None, gap: float = 0.01
) -> None:
    """A legend of (handle, label) pairs, beside the Axes so that it hides no point."""
    if not entries:
        return
    legend = ax.legend(
        [handle for handle, _ in entries],
        ["label"] * len(entries),  # the real ones follow: matplotlib skips those starting with _
        title=None if title is None else str(title),
        loc="upper left",
        bbox_to_anchor=(1 + gap, 1),
        borderaxespad=0,
        frameon=False,
        fontsize=9,
        title_fontsize=9,
        alignment="left",
        handlelength=1.4,
        ncols=1 + len(entries) // 22,
    )
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(str(label))
    as_typed([*legend.get_texts(), legend.get_title()])
