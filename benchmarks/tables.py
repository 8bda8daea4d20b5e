"""Seeded tables with a few strong factors, so that leading axes are well defined."""

import numpy as np
import pandas as pd
from scipy import sparse


def numbers(n: int, p: int) -> pd.DataFrame:
    """As in real data, the means are far from zero: 50 standard deviations, give or take 10.

    As after reading a file, each column is stored in an array of its own.
    """
    rng = np.random.default_rng(0)
    values = rng.normal(size=(n, 6)) * [6, 5, 4, 3, 2, 1] @ rng.normal(size=(6, p))
    values += 4 * rng.normal(size=(n, p))
    values += rng.uniform(40, 60, p) * values.std(axis=0)
    return pd.DataFrame({f"x{j}": values[:, j].copy() for j in range(p)}, copy=False)


def answers(n: int, p: int, m: int) -> pd.DataFrame:
    letters = [chr(ord("a") + k) for k in range(m)]
    return numbers(n, p).apply(lambda column: pd.qcut(column, m, labels=letters))


def groups(table: pd.DataFrame, m: int) -> np.ndarray:
    """Groups that the columns tell apart in several directions."""
    scores = (table - table.mean()).iloc[:, :m].to_numpy()
    return np.argmax(scores + 5 * np.random.default_rng(1).normal(size=scores.shape), axis=1)


def blocks(table: pd.DataFrame, count: int) -> dict[str, list[str]]:
    parts = np.array_split(table.columns.to_numpy(), count)
    return {f"block {k}": part.tolist() for k, part in enumerate(parts)}


def word_counts(n: int, p: int, total: int) -> sparse.csr_array:
    """Documents by words, with eight topics and no empty row or column."""
    rng = np.random.default_rng(0)
    rows, columns = np.arange(total) % n, rng.integers(p, size=total)
    on_topic = rng.random(total) < 0.3 + 0.06 * (rows % 8)
    columns = np.where(on_topic, columns // 8 * 8 + rows % 8, columns)
    columns[:p] = np.arange(p)
    return sparse.csr_array((np.ones(total), (rows, columns)), shape=(n, p))
