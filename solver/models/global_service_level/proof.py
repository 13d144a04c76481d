"""The whole model as one integer program, for problems that are small enough."""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints, Mask, ints
from solver.engine import Budget, Solution, solve_whole
from solver.engine.program import membership
from solver.models.global_service_level.curves import Curves
from solver.models.global_service_level.relaxation import Relaxed, Weights
from solver.models.global_service_level.setting import Setting

_MOST_OUTCOME_CELLS = 12_000
_MOST_ENTRIES = 400_000


def is_provable(setting: Setting, curves: Curves) -> bool:
    return curves.exact and len(setting.outcomes.day) * setting.cell_of.shape[1] <= _MOST_OUTCOME_CELLS


def solve_exactly(
    setting: Setting,
    curves: Curves,
    limit: float | None,
    relaxed: Relaxed,
    known: Floats,
    room: float,
    budget: Budget,
) -> Solution | None:
    """Improve on the `known` values of the roster, whose objective lies `room` above the relaxed bound.

    A level that loses more than that at the relaxation's prices is in no better plan, and is left out.
    """
    offered, entries = [], 0
    for cells, agents, worth in setting.worth_of_levels(curves, relaxed.service_prices):
        profit = worth - np.outer(relaxed.agent_prices[cells], agents)
        promising = profit >= profit.max(axis=1, keepdims=True) - room * (1 + 1e-6) - 1e-9
        for cell, kept in zip(cells, promising, strict=True):
            rules = setting.cell_of[setting.outcomes.rule, setting.interval[cell]] == cell
            own = curves.curve_of[setting.outcomes.day[rules], setting.interval[cell]]
            rises = np.diff(curves.at(own[:, None], agents))
            kept &= np.append(True, (rises > 0).any(axis=0)) | (agents == setting.floor[cell])
            stretch = _stretches(np.diff(rises).max(axis=0, initial=0) > 1e-10)[: len(agents)]
            offered.append(np.column_stack([np.full(len(agents), cell), agents, stretch])[kept])
            entries += len(own) * int(kept.sum())
        if entries > _MOST_ENTRIES:
            return None
    levels = np.unique(np.vstack(offered), axis=0)
    model = Weights(setting, curves, setting.outcomes.apart(), levels[:, :2], limit)
    _keep_to_one_stretch(model, levels[:, 2])
    given = model.program.copy()
    given.fix(np.arange(len(known)), known)
    return solve_whole(model.program, budget, hint=solve_whole(given, budget).values)


def _stretches(bends_up: Mask) -> Ints:
    """Number the levels so that no curve bends upwards within a run of one number.

    `bends_up` leaves out the first and the last level.
    """
    starts, begun = np.zeros(len(bends_up) + 2, dtype=np.int64), 0
    for level in (np.flatnonzero(bends_up) + 1).tolist():
        if level > begun:
            begun, starts[level + 1] = level + 1, 1
    return ints(np.cumsum(starts))


def _keep_to_one_stretch(model: Weights, stretch: Ints) -> None:
    """A switch says that a cell is in this stretch or a higher one, which is good to branch on."""
    stretches, number = np.unique(np.column_stack([model.cell, stretch]), axis=0, return_inverse=True)
    reached = model.program.variables(len(stretches), upper=1, whole=True)
    has_next = np.flatnonzero(np.diff(stretches[:, 0]) == 0)
    following = sparse.coo_array((np.ones(len(has_next)), (has_next, has_next + 1)), (len(reached),) * 2)
    within = membership(number.ravel(), len(stretches))
    model.program.rows([(within, model.weights), (-1, reached), (following, reached)], 0, 0)
