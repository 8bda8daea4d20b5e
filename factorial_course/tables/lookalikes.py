"""Notice tables that can be analysed but were probably meant for another method."""

from typing import Any

import numpy as np

from .categories import Categories
from .columns import numeric_values
from .errors import DataError, listing, quoted, warn
from .prepare import Table

MAX_CATEGORIES = 3000  # decomposing takes the square of this in memory, and its cube in time


def warn_if_distances(table: Table) -> None:
    if len(table.active) != len(table.numeric) or len(table.numeric) < 3:
        return
    values = numeric_values(table.active, table.numeric)
    if not np.diag(values).any() and (values >= 0).all() and np.allclose(values, values.T):
        warn(
            "This table is square and symmetric with a zero diagonal, like a matrix of distances, "
            "but its rows are being read as measurements. For distances, use fc.mds, or "
            "precomputed=True when clustering."
        )


def refuse_too_many(categories: Categories, rows: int) -> None:
    if min(len(categories.labels), rows) > MAX_CATEGORIES:
        name = list(categories.levels)[int(np.argmax(categories.sizes))]
        raise DataError(
            f"The table has {len(categories.labels):,} categories, of which {quoted(name)} has "
            f"{max(categories.sizes):,}, and the limit is {MAX_CATEGORIES:,}. Make an identifier "
            "the index with .set_index, merge categories, or give fc.ca a sparse table of counts."
        )


def warn_if_identifiers(categories: Categories, n: int) -> list[Any]:
    """Warn of the columns that have about as many categories as rows, and return their names."""
    sizes = np.repeat(categories.sizes, categories.sizes)
    names = (
        categories.variables[sizes > np.maximum(0.9 * n * categories.answered, 3)].unique().tolist()
    )
    if names:
        warn(
            f"Nearly every row has its own category in {listing(names)}, which only adds noise. "
            "If it is an identifier, make it the index with .set_index."
        )
    return names
