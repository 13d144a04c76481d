"""The weight of each outcome in a bound. Any weights give one, and these give a close one.

Weights on just the outcomes that a plan leaves short would invite the relaxation to let all others down.
So a rough planner, who staffs each cell by itself, replies to the weights again and again, and they follow
the mean of those replies: the Frank-Wolfe method.
"""

import numpy as np
from scipy import sparse
from scipy.special import expit

from solver.arrays import Floats, Ints, floats
from solver.models.global_service_level.cells import Cells
from solver.models.global_service_level.curves import ServiceCurves
from solver.models.global_service_level.outcomes import Outcomes

_REPLIES = 30
# The plan itself counts as this many replies.
_HEAD_START = 5
# An outcome this near the target may be on either side of it.
_NEAR_THE_TARGET = 0.02


def balanced_weights(
    outcomes: Outcomes, curves: ServiceCurves, cells: Cells, staffing: Ints, price: float
) -> Floats:
    """Each is from 0 to the outcome's chance × the price."""
    levels, target = cells.around(staffing), outcomes.days.service.target
    curve, shares, count = curves.curve_of[outcomes.day], outcomes.shares[outcomes.day], levels.shape[1]
    earned = [(curves.at(curve, each[cells.of_outcome]) * shares).astype(np.float32) for each in levels.T]
    columns = cells.of_outcome.astype(np.int32)[..., None] * count + np.arange(count, dtype=np.int32)
    starts = np.arange(len(curve) + 1, dtype=np.int32) * columns[0].size
    service = sparse.csr_array(
        (np.stack(earned, axis=2).ravel(), columns.ravel(), starts), shape=(len(curve), levels.size)
    )
    pay, overall = cells.rough_pay(staffing, levels), floats(earned[count // 2].sum(axis=1))
    history = []
    for reply in range(_REPLIES):
        history.append(price * outcomes.chance * expit((target - overall) / _NEAR_THE_TARGET))
        worth = (history[-1].astype(np.float32) @ service).reshape(levels.shape)
        chosen = np.eye(count, dtype=np.float32)[(worth - pay).argmax(axis=1)]
        overall += (service @ chosen.ravel() - overall) / (reply + _HEAD_START)
    return floats(np.mean(history[_REPLIES // 2 :], axis=0))
