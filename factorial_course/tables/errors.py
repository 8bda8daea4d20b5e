"""Refusals and warnings, worded alike everywhere: the cause, then the remedy."""

import contextlib
import difflib
import functools
import inspect
import numbers
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, ParamSpec, TypeVar, get_args, get_origin

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")


class DataError(ValueError):
    """The data or the options cannot be analysed. The message says why, and what to do.

    >>> try:
    ...     fc.datasets.load("grade")
    ... except fc.DataError as error:
    ...     print(error)
    Unknown data set 'grade'. Did you mean 'grades'?
    """


class DataWarning(UserWarning):
    """The analysis ran, but something in the data deserves a look.

    >>> issubclass(fc.DataWarning, UserWarning)
    True
    """


class OptionError(DataError, TypeError):
    """A keyword that the function does not take."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the user's line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("factorial_course."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


@contextlib.contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """A list that holds the distinct warnings of the block once it ends, to be shown elsewhere."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        yield messages
    messages += dict.fromkeys(str(warning.message) for warning in caught)


def quoted(label: Any) -> str:
    return f"'{label}'" if isinstance(label, str) else str(label)


def listing(labels: Iterable[Any], limit: int = 6, quote: bool = True) -> str:
    """The first few labels, and how many more there are."""
    labels = list(labels)
    shown = ", ".join(quoted(label) if quote else str(label) for label in labels[:limit])
    return shown + (f" and {len(labels) - limit} more" if len(labels) > limit else "")


def plural(count: float, noun: str, many: str | None = None) -> str:
    return f"{count:,.0f} {noun if count == 1 else many or noun + 's'}"


def unknown(kind: str, name: Any, valid: Iterable[Any]) -> DataError:
    """The refusal of a name, with the nearest valid one."""
    valid = list(valid)
    spelt = {str(label).lower(): label for label in valid}
    near = difflib.get_close_matches(str(name).lower(), spelt, n=1)
    hint = f"Did you mean {quoted(spelt[near[0]])}?" if near else f"Use {listing(valid, 12)}."
    return DataError(f"Unknown {kind} {quoted(name)}. {hint if valid else 'There are none here.'}")


def check_choice(option: str, value: Any, valid: Iterable[Any]) -> None:
    valid = list(valid)
    if not (value is None or isinstance(value, str | numbers.Number)) or value not in valid:
        raise unknown(f"value for {option}:", value, valid)


def check_flag(option: str, value: Any) -> None:
    # Any non-empty text is true, so scale="no" would otherwise scale.
    if not isinstance(value, bool | np.bool_):
        raise DataError(f"{option} must be True or False, not {quoted(value)}.")


def check_number(
    option: str, value: Any, low: float, high: float | None = None, *, whole: bool = False
) -> None:
    """Refuse anything but a finite number from `low` to `high`, both included."""
    kind = numbers.Integral if whole else numbers.Real
    top = sys.float_info.max if high is None else high
    if isinstance(value, bool) or not isinstance(value, kind) or not low <= float(value) <= top:
        span = f"of at least {low}" if high is None else f"from {low} to {high}"
        noun = "a whole number" if whole else "a number"
        raise DataError(f"{option} must be {noun} {span}, not {quoted(value)}.")


def checks_options(function: Callable[P, R]) -> Callable[P, R]:
    """Make a public function answer a misspelt keyword with the nearest valid one.

    The value of an option whose type is a `Literal` is checked in the same way.
    """
    valid = inspect.signature(function).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in valid.values())
    choices = {
        name: get_args(parameter.annotation)
        for name, parameter in valid.items()
        if get_origin(parameter.annotation) is Literal
    }

    @functools.wraps(function)
    def checked(*args: P.args, **options: P.kwargs) -> R:
        for name in options:
            if name not in valid and not takes_any:
                raise OptionError(*unknown(f"option of {function.__name__}:", name, valid).args)
            if name in choices:
                check_choice(name, options[name], choices[name])
        return function(*args, **options)

    return checked


def check_search(max_iter: int, tolerance: float, n_starts: int = 1, seed: int = 0) -> None:
    check_number("n_starts", n_starts, 1, whole=True)
    check_number("max_iter", max_iter, 1, whole=True)
    check_number("tolerance", tolerance, 0)
    check_number("seed", seed, 0, whole=True)


def warn_not_converged(what: str, max_iter: int, remedy: str = "") -> None:
    warn(f"{what} did not converge in {plural(max_iter, 'iteration')}. Raise max_iter{remedy}.")


def convergence_notes(converged: bool, n_iter: int) -> tuple[str, ...]:
    return () if converged else (f"Not converged after {plural(n_iter, 'iteration')}.",)
