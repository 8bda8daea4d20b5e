"""Categories too rare to be analysed like the others."""

from typing import Any

import numpy as np
import pandas as pd

from ...tables.categories import Categories, category_text
from ...tables.columns import Labels, find_labels
from ...tables.errors import check_number, listing, quoted, warn
from ...tables.lookalikes import warn_if_identifiers, warn_of_coding
from ...tables.prepare import Table

RARE = 0.02  # a category with a smaller share of the weight gets a warning


def rarer(shares: Any, limit: float) -> Any:
    """Which shares are under the limit by more than rounding."""
    return shares * (1 + 1e-12) < limit


def _named(categories: Categories, given: Any) -> np.ndarray:
    """Flag the categories given as "variable=category", or as an answer to any question."""
    labels = categories.labels
    if given is None:
        return np.zeros(len(labels), dtype=bool)
    answers = np.array([category_text(c) for found in categories.levels.values() for c in found])
    wanted: list[Any] = []
    for one in given if pd.api.types.is_list_like(given) else [given]:
        text = category_text(one)
        wanted += [one] if text in labels or text not in answers else list(labels[answers == text])
    return labels.isin(find_labels(wanted, labels, "category"))


def choose_aside(
    categories: Categories, table: Table, sup_categories: Labels, min_share: float | None
) -> tuple[np.ndarray, list[str]]:
    """Flag the categories to set aside, and warn of the doubtful ones that stay."""
    labels, shares, notes = categories.labels, categories.shares, warn_of_coding(categories, table)
    aside = _named(categories, sup_categories)
    if min_share is not None:
        check_number("min_share", min_share, 0, 1)
        aside |= rarer(shares, min_share)
    if aside.any():
        notes.append(f"Set aside as supplementary categories: {listing(labels[aside])}.")
    if identifiers := warn_if_identifiers(categories, table.n):
        notes.append(f"Nearly every row has its own category in {listing(identifiers)}.")
    rare = np.flatnonzero(rarer(shares, RARE) & ~aside & ~categories.variables.isin(identifiers))
    if min_share is None and len(rare):
        order = rare[np.argsort(shares[rare], kind="stable")]
        found = [f"{quoted(labels[j])} ({100 * shares[j]:.2g} %)" for j in order]
        notes.append(
            f"Rare categories can build an axis on their own: {listing(found, quote=False)}. "
            f"Merge them, set them aside with min_share={RARE}, or keep them with min_share=0."
        )
        warn(notes[-1])
    return aside, notes
