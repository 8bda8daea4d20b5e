"""Passes over the rows of a table: `map_rows` and `sum_rows`. Their functions may overwrite Z.

A pass takes a chunk of rows at a time, and on a large table each core takes its own stripe.
BLAS gains little from threads on the thin products of a tall table. Its threads are lent to the
stripes instead, so a limit that the user has set on them is kept.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from ..tables.coded import CodedTable

T = TypeVar("T")

FEW_ROWS = 16  # these show the shape of what a function gives
LARGE_CELLS = 2_000_000  # below this, starting threads costs what they save
MAX_STRIPES = 4  # memory is the limit beyond this
_lock = threading.RLock()
_lent: list[int] = []  # how many threads BLAS had, while they are lent
_loans: ContextVar[ExitStack | None] = ContextVar("loans", default=None)


def map_rows(function: Callable[[np.ndarray], Sequence[np.ndarray]], Z: CodedTable) -> list[Any]:
    """`function(Z)`, without forming Z. It gives several arrays, each with a line for each row."""
    n, first = Z.shape[0], function(Z.dense(slice(FEW_ROWS)))
    if n <= FEW_ROWS:
        return list(first)
    found = [np.empty((n, *part.shape[1:]), order="F") for part in first]  # as pandas stores it

    def fill(stripe: slice) -> None:
        for rows, chunk in Z.chunks(stripe=stripe):
            for whole, part in zip(found, function(chunk), strict=True):
                whole[rows] = part

    in_stripes(fill, Z)
    return found


def sum_rows(function: Callable[..., Any], Z: CodedTable, *more: Any, min_rows: int = 64) -> Any:
    """`function(Z, *more)`, without forming Z. It is a sum over the rows of all its arguments."""

    def total(stripe: slice) -> Any:
        chunks = Z.chunks(min_rows, stripe)
        return sum(function(chunk, *(each[rows] for each in more)) for rows, chunk in chunks)

    return sum(in_stripes(total, Z))


def map_parts(function: Callable[[Any], T], Z: CodedTable) -> list[T]:
    """`function` of each part of the raw columns."""
    stripes = in_stripes(lambda some: list(map(function, Z.parts[some])), Z, len(Z.parts))
    return [found for stripe in stripes for found in stripe]


@contextmanager
def one_analysis() -> Iterator[None]:
    """Threads that are lent within this block go back to BLAS only when it ends.

    Once woken, even by a small product between two passes, they would spin through the next one.
    """
    if _loans.get() is not None:
        yield
        return
    with ExitStack() as loans:
        loans.callback(_loans.reset, _loans.set(loans))
        yield


def _borrow_threads(table: CodedTable) -> int:
    """The number of stripes. If the table is large and tall, BLAS is held to one thread."""
    (n, p), loans = table.shape, _loans.get()
    if loans is None or n * p < LARGE_CELLS or n < 100 * p:
        return 1
    loans.enter_context(_lock)
    if not _lent:
        _lent.append(stripe_count())
        loans.callback(_lent.pop)
        loans.enter_context(_blas().limit(limits=1))
    return _lent[0]


def in_stripes(work: Callable[[slice], T], table: CodedTable, n: int | None = None) -> list[T]:
    """What `work` returns for each stripe of the rows, or of n other things, in order."""
    n = table.shape[0] if n is None else n
    with one_analysis():
        if (count := _borrow_threads(table)) == 1:
            return [work(slice(0, n))]
        stripes = [slice(*ends) for ends in pairwise(n * k // count for k in range(count + 1))]
        with ThreadPoolExecutor(count) as pool:
            return list(pool.map(work, stripes))


def stripe_count() -> int:
    threads = [library["num_threads"] for library in _blas().info()]
    return min(MAX_STRIPES, min(threads, default=1))


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
