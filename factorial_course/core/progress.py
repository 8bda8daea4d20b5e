"""A progress bar for the work that turns out to be long."""

import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def progress(items: Sequence[T], name: str) -> Iterable[T]:
    from tqdm import tqdm  # slow to import

    # disable=None: only on a terminal, so that no log or stored output fills with bars.
    hidden = False if _in_live_notebook() else None
    return tqdm(items, desc=name, delay=1, leave=False, disable=hidden, unit="")


def _in_live_notebook() -> bool:
    """Whether someone is at the keyboard: programs that run notebooks allow no input."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    kernel = getattr(shell, "kernel", None)
    request = kernel.get_parent() if kernel and hasattr(kernel, "get_parent") else {}
    return bool(request.get("content", {}).get("allow_stdin"))


@contextmanager
def waiting(name: str) -> Iterator[None]:
    """Show the time that passes during a step that cannot be counted."""
    from tqdm import tqdm

    done = threading.Event()
    clock = tqdm(desc=name, bar_format="{desc}: {elapsed}", delay=1, leave=False, disable=None)

    def tick() -> None:
        while not done.wait(1):
            clock.update()

    threading.Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        clock.close()
