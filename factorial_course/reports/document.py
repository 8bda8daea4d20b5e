"""What a report says, whatever its format. All its text is plain: each format escapes it."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd

from ..core.result import Result


@dataclass(frozen=True)
class Text:
    text: str
    lead: str = ""  # a few words in bold before it
    kind: ClassVar[str] = "text"


@dataclass(frozen=True)
class Caution(Text):
    kind: ClassVar[str] = "caution"


@dataclass(frozen=True)
class Listing:
    caption: str
    table: pd.DataFrame
    code: str = ""  # an expression that shows it in the notebook
    is_extra: bool = False  # computed for the report, and so not among the result's own tables
    decimals: dict[str, int] = field(default_factory=dict)  # by the heading over several columns
    kind: ClassVar[str] = "table"


@dataclass(frozen=True)
class Named:
    """A result, and the expression that gives it in the notebook."""

    result: Result
    code: str = "result"


@dataclass(frozen=True)
class Figure:
    """fc.plot.<function>(of, **options)."""

    caption: str
    function: str
    of: Named
    options: dict[str, Any] = field(default_factory=dict)
    kind: ClassVar[str] = "figure"


Block = Text | Listing | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    title: str
    sections: list[Section]
    analyses: list[Named]  # the result, after the analysis that it was run on, if that is shown
