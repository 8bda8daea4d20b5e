"""What an explorer is, whether it is shown live or as a static page."""

import os
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from ..plot.frames import Frame, render
from ..plot.interactive import describe_map, is_map

STATIC_FLAG = "FACTORIAL_COURSE_STATIC"  # the book's Sphinx extension sets it

Settings = dict[str, Any]


def is_static() -> bool:
    return os.environ.get(STATIC_FLAG) == "1"


@dataclass(frozen=True)
class Control:
    name: str
    kind: str  # "slider", "select" or "checkbox"
    values: list[Any]
    texts: list[str]
    start: int = 0

    @property
    def label(self) -> str:
        text = self.name.strip("_").replace("_", " ")
        return text[0].upper() + text[1:] if len(text) > 1 else text


@dataclass(frozen=True)
class Explorer:
    draw: Callable[..., Any]
    controls: list[Control]
    alt: str
    # The controls that matter in a given state. The others are greyed out.
    relevant: Callable[[Settings], Collection[str]] | None = None
    caption_is_code: bool = False
    maps: bool = False  # whether its maps are interactive

    def settings(self, positions: Collection[int]) -> Settings:
        """The values of the controls that matter, given the position of every control."""
        chosen = {c.name: c.values[k] for c, k in zip(self.controls, positions, strict=True)}
        used = chosen if self.relevant is None else self.relevant(chosen)
        return {name: value for name, value in chosen.items() if name in used}

    def frame(self, settings: Settings, format: str) -> Frame:
        return render(lambda: self.draw(**settings), format)

    def map(self, frame: Frame) -> dict[str, Any] | None:
        """The description of the frame as an interactive map, if it is to be one."""
        return describe_map(frame.ax) if self.maps and is_map(frame.ax) else None
