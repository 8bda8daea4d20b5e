"""Tests on groups that assume normal rows (chapter 4). The global ones are shared with CCA."""

import numpy as np
import pandas as pd

from ...core.groups import Grouping
from ...core.stats import f_test
from ...tables.errors import DataError, listing


def anova(
    between: np.ndarray, total: np.ndarray, columns: pd.Index, n: int, m: int
) -> pd.DataFrame:
    """One-way analysis of variance of each column, from its variances (divisor n)."""
    eta2 = np.minimum(between / np.where(total > 0, total, np.inf), 1)
    with np.errstate(divide="ignore"):
        f = eta2 / (1 - eta2) * (n - m) / (m - 1)
    lines = {"between": between, "within": total * (1 - eta2), "eta2": eta2, "f": f}
    tests = {"df1": m - 1, "df2": n - m, "p_value": f_test(eta2, m - 1, n - m)}
    return pd.DataFrame(lines | tests, columns)


def hotelling(ratio: float, n: int, p: int) -> pd.DataFrame:
    """The test of two equal means, from the one eigenvalue of W⁻¹B."""
    df2 = n - p - 1
    line = {"t2": (n - 2) * ratio, "f": ratio * df2 / p, "df1": p, "df2": df2}
    p_value = float(f_test(ratio / (1 + ratio), p, df2))
    return pd.DataFrame(line | {"p_value": p_value}, ["Hotelling"])


def box_m(scores: np.ndarray, partition: Grouping) -> pd.DataFrame:
    """Box's test of equal covariance matrices, for uncorrelated `scores` of variance 1."""
    from scipy import special

    p, m, sizes = scores.shape[1], len(partition), partition.sizes
    residuals = partition.residuals(scores) * np.sqrt(partition.weights)[:, None]
    parts = (residuals[partition.codes == k] for k in range(m))
    sums = np.array([part.T @ part for part in parts]) * (sizes / partition.shares)[:, None, None]
    values, df = np.linalg.eigvalsh(sums), sizes - 1
    if (flat := (df < p) | (values[:, 0] <= 1e-13 * values[:, -1])).any():
        raise DataError(
            f"Box's M needs rows that spread in all {p} dimensions within each group, and those "
            f"of {listing(partition.labels[flat])} do not. Use fewer columns, or drop these groups."
        )
    pooled = np.linalg.slogdet(sums.sum(axis=0) / df.sum())[1]
    statistic = max(df @ (pooled - np.log(values / df[:, None]).sum(axis=1)), 0.0)
    bias = (np.sum(1 / df) - 1 / df.sum()) * (2 * p**2 + 3 * p - 1) / (6 * (p + 1) * (m - 1))
    chi2, freedom = (1 - bias) * statistic, p * (p + 1) * (m - 1) // 2
    line = {"statistic": statistic, "chi2": chi2, "df": freedom}
    return pd.DataFrame(line | {"p_value": special.chdtrc(freedom, chi2)}, ["Box's M"])
