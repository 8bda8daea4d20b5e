"""Torgerson's formula (chapter 7): from distances to scalar products."""

import numpy as np


def double_centre(distances: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """B, the scalar products of the points seen from their centre. The weights sum to 1.

    b_il = −½ (d²_il − d²_i· − d²_l· + d²_··), where a dot stands for a weighted mean.
    """
    products = np.square(distances)
    means = products @ weights
    shift = means - weights @ means / 2
    products -= shift[:, None]
    products -= shift
    products *= -0.5
    return products
