"""Every table of a result, under the path that reaches it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..core.points import Points
from ..core.result import Result
from .code import literal


def tables(value: Any, path: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """Pairs such as ("result.rows.coord", its table). Single values share a table."""
    if isinstance(value, pd.DataFrame):
        yield path, value
    elif isinstance(value, pd.Series):
        yield path, value.to_frame(path.rpartition(".")[2] if value.name is None else value.name)
    elif isinstance(value, Result):
        parts = {name: getattr(value, name) for name in value._parts()}
        for name, part in parts.items():
            yield from tables(part, f"{path}.{name}")
        if single := {name: part for name, part in parts.items() if np.isscalar(part)}:
            yield path, pd.Series(single, dtype=object).to_frame("value")
    elif isinstance(value, Points):
        for name in dir(value):
            yield from tables(getattr(value, name), f"{path}.{name}")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from tables(item, f"{path}[{literal(key)}]")
    elif isinstance(value, list | tuple | pd.Index | np.ndarray) and len(value):
        yield path, pd.DataFrame(value)
