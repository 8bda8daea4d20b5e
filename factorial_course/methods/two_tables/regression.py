"""The multivariate regression of y on x, on which the tests of canonical analysis rest."""

import numpy as np
import pandas as pd

from ...core.result import Result, result_class
from ...core.summary import Summary
from ...tables.errors import DataError
from .pair import Span

MAX_RESPONSES = 5000  # H and E then take 200 MB each


@result_class
class Regression(Result):
    coefficients: pd.DataFrame  # a line for each column of x, a column for each of y
    intercept: pd.Series
    r2: pd.Series
    hypothesis: pd.DataFrame  # H: sums of squares and products of the centred fitted values
    error: pd.DataFrame  # E: those of the residuals

    def _summary(self) -> Summary:
        tables = {"Columns of y": pd.concat([self.intercept, self.r2], axis=1)}
        return self._summarise("Least-squares regression of y on x", "", tables)


def in_original_units(x: Span, y: Span, slopes: np.ndarray) -> tuple[pd.DataFrame, pd.Series]:
    """The coefficients and the intercept of the raw columns, from those of the coded ones."""
    slopes = slopes / x.coding.scale[:, None] * y.coding.scale
    intercept = y.coding.centre - x.coding.centre @ slopes
    return (
        pd.DataFrame(slopes, x.labels, y.labels),
        pd.Series(intercept, y.labels, name="intercept"),
    )


def regress(x: Span, y: Span, n: int) -> Regression:
    """Where columns of x are redundant, the shortest standardised coefficients are chosen."""
    labels = y.labels
    if len(labels) > MAX_RESPONSES:
        raise DataError(
            f"y has {len(labels):,} columns, and H and E are computed for at most "
            f"{MAX_RESPONSES:,}. Exchange x and y, or keep fewer columns."
        )
    projected = x.basis.T @ y.small

    def products(small: np.ndarray) -> pd.DataFrame:
        raw = small * y.coding.scale
        return pd.DataFrame(n * raw.T @ raw, labels, labels)

    coefficients, intercept = in_original_units(x, y, x.axes / x.roots @ projected)
    return Regression(
        coefficients=coefficients,
        intercept=intercept,
        r2=pd.Series(np.square(y.correlations(x.basis)).sum(axis=1), labels, name="r2"),
        hypothesis=products(projected),
        error=products(y.small - x.basis @ projected),
    )
