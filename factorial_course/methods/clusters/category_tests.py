"""Whether a category is more or less frequent in a group than chance would make it."""

import numpy as np


def hypergeometric_v_tests(
    shares: np.ndarray, rows: np.ndarray, columns: np.ndarray, n: np.ndarray
) -> np.ndarray:
    """For each cell of a table of shares with these margins, the normal score of its exact test.

    Each column of the table has its own n, and its own column of `rows`.

    The group is seen as drawn without replacement, and the observed count goes half to each tail
    (the mid-p value). Tails are summed in logarithms, because on a large table they underflow.
    """
    from scipy import special

    drawn, marked = np.broadcast_arrays(np.round(n * rows), np.round(n * columns))
    seen = np.round(n * shares).clip(np.maximum(drawn + marked - n, 0), np.minimum(drawn, marked))
    # Too few of a category is too many of the rest, so only upper tails are needed.
    excess = seen * n >= drawn * marked
    seen, marked = np.where(excess, seen, drawn - seen), np.where(excess, marked, n - marked)

    def log_choose(total: np.ndarray | int, part: np.ndarray) -> np.ndarray:
        return -np.log1p(total) - special.betaln(total - part + 1, part + 1)

    log_mass = (
        log_choose(marked, seen) + log_choose(n - marked, drawn - seen) - log_choose(n, drawn)
    )
    term, tail, x = np.ones(seen.shape), np.full(seen.shape, 0.5), seen
    while (term > 1e-17 * tail).any():  # each probability from the one before
        term = term * (marked - x) * (drawn - x) / ((x + 1) * (n - marked - drawn + x + 1))
        tail, x = tail + term, x + 1
    scores = np.abs(special.ndtri_exp(log_mass + np.log(tail)))
    return np.where(excess, scores, -scores)
