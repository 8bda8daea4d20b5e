"""The discriminant functions: the eigenvectors of W⁻¹B, found without inverting W.

The standardised components of a first analysis have the total covariance I, whether or not the
columns are collinear. The PCA of the groups' centres in that basis gives the directions with the
largest share of variance between groups (chapter 11).
"""

from dataclasses import dataclass

import numpy as np

from ...core.groups import Grouping
from ...core.triplet import Decomposition, axes_to_keep, noise_level, signs
from ...tables.coded import CodedTable
from ...tables.errors import DataError, listing, plural

SCALINGS = ("unbiased", "within", "total")
NULL_CORRELATION = 1e-10  # an axis whose canonical correlation is below this is rounding
NULL_SPREAD = 1e-7  # and so is a spread within groups below this fraction of the total
DELICATE = 0.99  # past this power, 1 − power has lost digits


@dataclass(frozen=True, eq=False)
class Discriminants(Decomposition):
    """Uncorrelated functions that span the coded table, the discriminant ones first.

    `axes` holds their coefficients, and `eigenvalues` their total variances.
    """

    ratios: np.ndarray  # λ: variance between over variance within, for each discriminant one

    def factors(self, q: int) -> np.ndarray:
        return self.axes[:, :q]

    def project(self, table: CodedTable) -> tuple[np.ndarray, np.ndarray]:
        n = table.shape[0]
        coord, dist2 = np.empty((n, self.kept)), np.empty(n)
        functions = self.axes / table.scale[:, None]
        for rows, chunk in table.unscaled.chunks():
            scores = chunk @ functions
            coord[rows], dist2[rows] = scores[:, : self.kept], np.vecdot(scores, scores)
        return coord, dist2

    def unbiased(self, n: int, m: int) -> np.ndarray:
        """Every discriminant function, scaled so that a′Ŵa = 1 whatever the scaling shown."""
        h = len(self.ratios)
        return self.axes[:, :h] / np.sqrt(self.eigenvalues[:h] / (1 + self.ratios) * n / (n - m))


def discriminate(
    first: Decomposition,
    partition: Grouping,
    means: np.ndarray,
    n: int,
    scaling: str,
    n_components: int | None,
) -> tuple[Discriminants, np.ndarray]:
    """The functions, and the correlation of each coded column with each of them."""
    m, roots = len(partition), np.sqrt(first.eigenvalues)
    if first.rank > n - m:
        raise DataError(
            f"The columns span {plural(first.rank, 'dimension')}, but {plural(n, 'row')} in {m} "
            f"groups leave only {n - m} within the groups, so W has no inverse and any groups "
            "would separate perfectly. Use fewer columns (fc.stepwise), the first coordinates "
            "of a PCA, or fc.between."
        )
    basis = first.factors(first.rank) / roots
    centres = np.sqrt(partition.shares)[:, None] * means @ basis
    _, canonical, right = np.linalg.svd(centres, full_matrices=m < first.rank)
    turn = right.T
    noise = noise_level(first.triplet, canonical, (first.axes / roots) @ turn[:, : len(canonical)])
    h = min(m - 1, int(np.sum(canonical > np.maximum(NULL_CORRELATION, noise))))
    if h == 0:
        raise DataError("The groups all have the same centre, so no direction separates them.")
    if canonical[0] ** 2 < DELICATE:
        ratios = canonical[:h] ** 2 / (1 - canonical[:h] ** 2)
    else:
        ratios, mix = _from_the_rows(first, partition, means, basis @ turn[:, :h])
        turn[:, :h] = turn[:, :h] @ mix

    spread = np.sqrt(first.column_dist2)
    cor = (first.axes * roots) @ turn / np.where(spread > 0, spread, np.inf)[:, None]
    sign = signs(cor, first.triplet.columns)
    variances = total_variances(np.pad(ratios, (0, first.rank - h)), scaling, n, m)
    return Discriminants(
        triplet=first.triplet,
        eigenvalues=variances,
        axes=basis @ turn * sign * np.sqrt(variances),
        inertia=float(variances.sum()),
        column_dist2=first.column_dist2,
        kept=axes_to_keep(n_components, h),
        ratios=ratios,
    ), cor * sign


def total_variances(ratios: np.ndarray, scaling: str, n: int, m: int) -> np.ndarray:
    """a′Ta for each function, when a′Ŵa, a′Wa or a′Ta is set to 1."""
    if scaling == "total":
        return np.ones(len(ratios))
    return (1 + ratios) * ((n - m) / n if scaling == "unbiased" else 1)


def _from_the_rows(
    first: Decomposition, partition: Grouping, means: np.ndarray, functions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For groups that are far apart, measure W on the scores themselves and solve again.

    Returns the eigenvalues, and the mixtures of `functions` that have them.
    """
    residuals = partition.residuals(first.triplet.table.times(functions))
    _, spreads, right = np.linalg.svd(
        np.sqrt(partition.weights)[:, None] * residuals, full_matrices=False
    )
    if spreads[-1] < NULL_SPREAD:
        flat = partition.shares @ means**2 > (1 - 1e-12) * first.column_dist2
        culprit = listing(first.triplet.columns[flat]) or "a combination of the columns"
        raise DataError(
            f"There is no spread within any group in {culprit}: that alone tells the groups "
            "apart, and W has no inverse. Leave it out, or use fc.between."
        )
    sphere = right.T / spreads
    centres = np.sqrt(partition.shares)[:, None] * means @ functions @ sphere
    _, roots, right = np.linalg.svd(centres, full_matrices=False)
    return roots**2, sphere @ right.T / np.sqrt(1 + roots**2)
