"""Shrink a tall table to a small one with the same cross-products."""

from typing import Any

import numpy as np

from ..tables.coded import CodedTable
from .stripes import sum_rows

SMALL_CELLS = 50_000  # below this, decomposing the table itself takes a few milliseconds
TRUSTED_RATIO = 1e-6  # cross-products then keep about nine digits of the smallest eigenvalue
PRODUCT_ROWS = 4000  # BLAS is fastest on about this many rows at a time
THIN_SHARE = 0.05  # with fewer of its cells filled, a sparse product beats a dense one


def condense(table: CodedTable, weights: np.ndarray, max_rank: int | None = None) -> np.ndarray:
    """A matrix R with R′R = Z′DZ and, for a large table, no more rows than columns.

    All that depends only on covariances can be computed from R. `max_rank` is the rank that the
    coding of Z allows, so that its known null directions are not taken for a loss of accuracy.
    """
    n, p = table.shape
    if n <= p or n * p <= SMALL_CELLS:
        return as_it_is(table, weights)
    factor = by_cross_products(table, weights, max_rank or p)
    return by_qr(table, weights) if factor is None else factor


def as_it_is(table: CodedTable, weights: np.ndarray) -> np.ndarray:
    dense = table.dense()
    dense *= np.sqrt(weights)[:, None]
    return dense


def cross_products(table: CodedTable, weights: np.ndarray) -> np.ndarray:
    """Z′DZ."""
    if table.is_sparse and (raw := table.parts[0]).nnz < THIN_SHARE * np.prod(table.shape):
        sums, centre = weights @ raw, table.centre
        products = (raw.T @ raw.multiply(weights[:, None])).toarray()
        products -= np.outer(sums, centre) + np.outer(centre, sums - weights.sum() * centre)
        return products / np.outer(table.scale, table.scale)
    equal = weights.min() == weights.max()

    def of_rows(z: np.ndarray, w: np.ndarray) -> np.ndarray:
        if not equal:
            z *= np.sqrt(w)[:, None]
        return z.T @ z

    products = sum_rows(of_rows, table.unscaled, weights, min_rows=PRODUCT_ROWS)
    products *= weights[0] if equal else 1
    return products / np.outer(table.scale, table.scale)


def by_cross_products(table: CodedTable, weights: np.ndarray, rank: int) -> np.ndarray | None:
    """The fast route, or None where nearly collinear columns would make it lose digits."""
    products = cross_products(table, weights)
    # Judge the correlations, so that a mere difference of units is not held against the table.
    sizes = np.sqrt(np.maximum(np.diag(products), 0))
    divisor = np.where(sizes > 0, sizes, 1.0)
    values, vectors = np.linalg.eigh(products / np.outer(divisor, divisor))
    values, vectors = values[-rank:], vectors[:, -rank:]
    if values[0] <= TRUSTED_RATIO * values[-1]:
        return None
    return np.sqrt(values)[:, None] * vectors.T * sizes


def by_qr(table: CodedTable, weights: np.ndarray) -> np.ndarray:
    """The safe route: fold each chunk of rows into a triangular factor."""
    p, roots = table.shape[1], np.sqrt(weights)[:, None]
    factor: Any = np.empty((0, p))
    for rows, chunk in table.chunks(min_rows=4 * p):
        factor = np.linalg.qr(np.vstack([factor, chunk * roots[rows]]), mode="r")
    return factor
