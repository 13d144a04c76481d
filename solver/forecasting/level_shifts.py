"""Finding the days that stand alone and the days on which the level shifted for good."""

import numpy as np

from solver.arrays import Floats, Ints, floats
from solver.forecasting.dynamics import Dynamics

_SHORTEST_LEVEL = 3
_LARGEST_SHARE = 0.15


def find_breaks(
    dynamics: Dynamics, log_calls: Floats, terms: Floats, steps: Ints, noise: Floats
) -> tuple[list[int], list[int]]:
    """The rows of outliers and of level shifts, found one by one, the clearest first.

    `dynamics` holds one filter, and the columns of `terms` are scaled by their prior sd.
    """
    days = len(log_calls)
    errors, variances = dynamics.innovations(np.eye(days), steps, noise)
    whitening = errors[0] / np.sqrt(variances[0])[:, None]
    basis, _ = np.linalg.qr(np.vstack([whitening @ terms, np.eye(terms.shape[1])]))
    explained = basis[:days].T @ whitening
    precision = whitening.T @ whitening - explained.T @ explained
    # The largest of many chance scores grows with their number.
    threshold = np.sqrt(2 * np.log(days) + 6)
    outliers: list[int] = []
    shifts: list[int] = []
    for _ in range(max(int(_LARGEST_SHARE * days), 1) if days >= 8 else 0):
        pull = precision @ log_calls
        alone = np.abs(pull) / np.sqrt(np.maximum(np.diag(precision), 1e-6))
        alone[outliers] = 0
        of_shift = _from_here_on(precision)
        shifted = np.abs(_from_here_on(pull)) / np.sqrt(np.diag(_from_here_on(of_shift.T)).clip(min=1e-6))
        shifted[:_SHORTEST_LEVEL] = shifted[days - _SHORTEST_LEVEL + 1 :] = shifted[shifts] = 0
        # The filter was fitted with the breaks in, so the spread is taken from the ordinary days.
        by_chance = np.sqrt(np.median(noise * np.diag(precision)).clip(0, 1))
        spread = max(1.4826 * np.median(np.delete(alone, outliers)), by_chance) * (1 + 4 / days)
        if max(alone.max(), shifted.max()) < threshold * spread:
            break
        if alone.max() >= shifted.max():
            outliers.append(row := int(alone.argmax()))
            removed, size = precision[row], precision[row, row]
        else:
            shifts.append(row := int(shifted.argmax()))
            removed, size = of_shift[row], of_shift[row, row:].sum()
        precision = precision - np.outer(removed, removed) / max(size, 1e-6)
    return sorted(outliers), sorted(shifts)


def _from_here_on(values: Floats) -> Floats:
    return floats(np.cumsum(values[::-1], axis=0)[::-1])
