"""Sentences that can be said again in another language, as a report in French needs.

The translations are the gettext catalogues in locale/. `book/catalogues.py` keeps them up to date.
"""

import contextlib
import functools
import gettext
import io
import numbers
import re
import string
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Self, TypeVar

T = TypeVar("T")

LANGUAGES = ("en", "fr")
LOCALE = Path(__file__).parent.parent / "locale"
_FRENCH_NUMBER = str.maketrans({".": ",", ",": "\u202f", "%": "\xa0%"})
_language = ContextVar("language", default="en")


class Text(str):
    """The string `make(*parts)`, which remembers how it was made, so that it can be made again.

    Any operation of `str`, such as + or an f-string, gives a plain string that stays as it is.
    """

    recipe: tuple[Any, ...]

    def __new__(cls, make: Callable[..., str], *parts: Any) -> Self:
        text = super().__new__(cls, make(*parts))
        text.recipe = (make, *parts)
        return text

    def __getnewargs__(self) -> tuple[Any, ...]:  # type: ignore[override]
        return str, str(self)  # a copy has the same words, whichever language is spoken then


def say(template: str, /, **fields: Any) -> Text:
    """A whole sentence or title in the current language, with its named fields filled in.

    A number with a format, as in `{share:.1f}` or `{count:,}`, is written in the way of the
    language, and a `Text` is translated. Any other field is a label, and stays as it is.
    """
    return Text(_fill, template, None, fields)


def say_n(one: str, many: str, n: float, /, **fields: Any) -> Text:
    """As `say`, in the singular or the plural that the language has for the count `{n}`."""
    return Text(_fill, one, many, {"n": n, **fields})


def translated(text: T) -> T:
    """A text made earlier, said again in the current language. Anything else is left as it is."""
    return Text(*text.recipe) if isinstance(text, Text) else text  # type: ignore[return-value]


def joined(items: Iterable[Any], between: str = ", ") -> Text:
    """`between.join(items)`, which can still be translated."""
    return Text(_join, between, tuple(items))


def listed(items: Iterable[Any]) -> Text:
    """Items as "a, b and c"."""
    items = list(items)
    if len(items) < 2:
        return joined(items)
    return say("{others} and {last}", others=joined(items[:-1]), last=items[-1])


def number(value: float, spec: str) -> Text:
    """`format(value, spec)` in the way of the language."""
    return Text(_number, value, spec)


def figures(written: str) -> str:
    """A number that is already written in English, in the way of the current language."""
    return written.translate(_FRENCH_NUMBER) if spoken() == "fr" else written


def spoken() -> str:
    """The code of the current language."""
    return _language.get()


@contextlib.contextmanager
def speaking(language: str) -> Iterator[None]:
    """Make `language` the current one for the time of a block."""
    from .errors import check_choice  # which itself says things

    check_choice("language", language, LANGUAGES)
    before = _language.set(language)
    try:
        yield
    finally:
        _language.reset(before)


def _number(value: float, spec: str) -> str:
    return figures(format(value, spec))


def _join(between: str, items: tuple[Any, ...]) -> str:
    return _spaced(between).join(str(translated(item)) for item in items)


def _fill(one: str, many: str | None, fields: dict[str, Any]) -> str:
    words = _catalogue(spoken())
    template = words.gettext(one) if many is None else words.ngettext(one, many, round(fields["n"]))
    pieces = []
    for literal, name, spec, _ in string.Formatter().parse(_spaced(template)):
        value = fields[name] if name else ""
        spec = spec or (",.0f" if many and name == "n" else "")
        is_number = spec and isinstance(value, numbers.Real)
        pieces += [literal, _number(value, spec) if is_number else str(translated(value))]
    return "".join(pieces)


def _spaced(template: str) -> str:
    """French punctuation takes spaces that do not break; the catalogues are typed without them."""
    if spoken() != "fr":
        return template
    return re.sub(r"(?<=«) | (?=[:;?!»%])|^(?=[:;] $)", "\xa0", template)


@functools.cache
def _catalogue(language: str) -> gettext.NullTranslations:
    """The .po files of a language, compiled in memory so that no compiled file can be stale."""
    words = gettext.NullTranslations()
    for path in sorted((LOCALE / language).glob("*.po")):
        from babel.messages import mofile, pofile

        catalogue, compiled = pofile.read_po(io.BytesIO(path.read_bytes())), io.BytesIO()
        # Babel would compile an entry that is not yet translated as if it were.
        for message in list(catalogue):
            if not all(message.string if message.pluralizable else [message.string]):
                catalogue.delete(message.id)
        mofile.write_mo(compiled, catalogue)
        words.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled.getvalue())))
    return words
