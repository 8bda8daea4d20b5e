"""Procrustes MFA (chapter 13): lay each configuration, undistorted, over the map of the MFA."""

import numpy as np

from ...core.result import result_class, result_function
from ...core.triplet import axes_to_keep
from ...tables.blocks import Blocks, Scale, prepare_blocks
from ...tables.columns import Data, Labels, PerRow
from ...tables.errors import check_flag
from .alignment import best_rotation
from .mfa import factor_fields
from .procrustes import ProcrustesResult, configurations, procrustes_fields
from .weighting import weigh


@result_class
class PMFAResult(ProcrustesResult):
    distortion: float

    _title = "Procrustes multiple factor analysis"

    def _facts(self) -> str:
        return f"{super()._facts()}, distortion {self.distortion:.4f}"


@result_function
def pmfa(
    data: Data,
    blocks: Blocks,
    *,
    dilate: bool = False,
    scale: Scale = False,
    n_components: int | None = 5,
    weights: PerRow = None,
    counts: PerRow = None,
    sup_rows: Labels = None,
    sup_columns: Labels = None,
    categorical: Labels = None,
    missing: str = "raise",
) -> PMFAResult:
    """Procrustes MFA: the rows of an MFA, with partial clouds that are rotated, not projected.

    The reference is the first d components of the MFA, where d is the rank of the largest block.
    Each block is rotated onto it once, so there is no iteration and no local minimum.

    Parameters
    ----------
    data : DataFrame or array, n × p
    blocks : mapping from a name to a list of numeric columns; at least two
    dilate : bool
        Whether each cloud gets the size that fits the reference best. Otherwise its first
        eigenvalue is made that of the MFA.
    scale : bool, or a mapping from block names to bool
        Whether to scale each column first. Unlike in `mfa` it is off, since it changes the shapes.
    n_components : int or None
        How many axes to report, at most d. The fit uses all d.
    weights, counts, sup_rows, sup_columns, categorical, missing
        As in `pca`.

    Returns
    -------
    PMFAResult
        The tables of `gpa`, with the MFA as the reference F. Residuals are measured from the mean
        Y of the rotated clouds, as in `gpa`, and `distortion` is ‖Y − F‖² / (‖Y‖ ‖F‖).

    Examples
    --------
    >>> wine, blocks = fc.datasets.load("wine"), fc.datasets.blocks("wine")
    >>> result = fc.pmfa(wine, {name: blocks[name] for name in ("visual", "taste")})
    >>> float(result.similarity.loc["visual", "taste"].round(2))
    0.73
    """
    check_flag("dilate", dilate)
    checked = prepare_blocks(
        data,
        blocks,
        kinds="numeric",
        min_blocks=2,
        scale=scale,
        weights=weights,
        counts=counts,
        sup_rows=sup_rows,
        sup_columns=sup_columns,
        categorical=categorical,
        missing=missing,
    )
    weighting = weigh(checked, n_components)
    bases, shapes = configurations(weighting)
    fit = weighting.decompose(axes_to_keep(n_components, shapes.shape[2]))
    factors = fit.factors(shapes.shape[2])
    reference = weighting.small @ factors
    turns = np.array([best_rotation(shape, reference) for shape in shapes])
    rotated = shapes @ turns
    if dilate:
        dilations = (rotated * reference).sum(axis=(1, 2)) / np.square(rotated).sum(axis=(1, 2))
    else:
        dilations = np.sqrt([fit.eigenvalues[0] * node.weight for node in weighting.active])
    mean = (dilations[:, None, None] * rotated).mean(axis=0)
    sizes = np.linalg.norm(mean) * np.linalg.norm(reference)
    rotations = [basis @ turn for basis, turn in zip(bases, turns, strict=True)]
    fields = factor_fields(checked, fit)
    del fields["categories"], fields["_coding"]
    return PMFAResult(
        **fields,
        **procrustes_fields(weighting, rotations, dilations, factors, fit.kept),
        distortion=float(np.square(mean - reference).sum() / sizes),
    )
