"""Whole agents from a fractional relaxation, by rounding a few at a time and solving again.

Breaks make relaxations fractional, and the engines' own searches then can take minutes to find a fair plan.
A dive usually comes within a few tenths of a percent of the bound, in a fraction of a second. Nothing here
depends on the clock, but for giving up: the same program always gives the same plan.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.engine.budget import Budget
from solver.engine.mathopt import InfeasibleError, Relaxation, Solution
from solver.engine.program import FOLLOWS, Program

WHOLE_WITHIN = 1e-6
# Once the leading variables are whole, the others matter little.
_SHARE_OF_THE_REST = 0.3
# A dive that takes longer is chasing a fraction from one variable to the next.
_MOST_STEPS = 400


@dataclass(frozen=True)
class Box:
    """Limits on the variables."""

    lower: Floats
    upper: Floats

    def with_limits(self, variables: Ints, lower: Floats | float, upper: Floats | float) -> "Box":
        box = Box(self.lower.copy(), self.upper.copy())
        box.lower[variables] = np.maximum(self.lower[variables], lower)
        box.upper[variables] = np.minimum(self.upper[variables], upper)
        return box


@dataclass(frozen=True)
class Node:
    """A relaxation's solution within a box."""

    box: Box
    solution: Solution


def split_variables(program: Program, values: Floats) -> Ints:
    """The variables that should be whole and are not."""
    return ints(np.flatnonzero(program.whole & (np.abs(values - np.round(values)) > WHOLE_WITHIN)))


def is_whole(program: Program, values: Floats) -> bool:
    return not len(split_variables(program, values)) and not len(_both_used(program, values))


def _both_used(program: Program, values: Floats) -> Ints:
    return ints(program.exclusive[values[program.exclusive].min(axis=1) > WHOLE_WITHIN])


@dataclass(frozen=True)
class Diver:
    relaxation: Relaxation
    budget: Budget
    upwards: bool = False
    """Rounds up, and sets only lower limits. That wastes more, but gets through where rows ask for agents."""

    @property
    def program(self) -> Program:
        return self.relaxation.program

    def solved(self, box: Box) -> Node | None:
        """None if the box holds no solution, or time has run out."""
        with suppress(InfeasibleError):
            solution = self.relaxation.within(box.lower, box.upper, self.budget)
            return Node(box, solution) if solution else None
        return None

    def dive(self, node: Node | None, share: float, give_up_at: float = np.inf) -> Solution | None:
        """Round this `share` of the split leading variables in each step, the nearly whole ones first."""
        for _ in range(_MOST_STEPS):
            if node is None or node.solution.objective >= give_up_at:
                break
            if is_whole(self.program, node.solution.values):
                return whole(self.program, node.solution.values)
            node = self._step(node, share)
        return None

    def _step(self, node: Node, share: float) -> Node | None:
        program, values = self.program, node.solution.values
        split = split_variables(program, values)
        if program.switches and len(np.intersect1d(split, program.switches.variables)):
            return self._first_solved(self._switched_off(node))
        if len(pairs := _both_used(program, values)):
            by_size = np.take_along_axis(pairs, np.argsort(values[pairs], axis=1), axis=1)
            return self._first_solved(node.box.with_limits(side, 0, 0) for side in by_size.T)
        roundings = _raisings if self.upwards else _roundings
        if not self.upwards and len(totals := np.intersect1d(split, program.totals)):
            return self._best_solved(_roundings(node, totals, 0))
        if len(leading := np.intersect1d(split, program.leading)):
            share = share / 2 if self.upwards else share
            return self._first_solved(roundings(node, leading, share))
        decisions = np.setdiff1d(split[program.day[split] != FOLLOWS], program.totals)
        boxes = roundings(node, decisions if len(decisions) else split, max(share, _SHARE_OF_THE_REST))
        # The leading variables stay as they are, unless the others cannot be rounded then.
        held = np.round(values[program.leading])
        for box in boxes:
            if found := self.solved(box.with_limits(program.leading, held, held)):
                return Node(box, found.solution)
        return self._first_solved(boxes)

    def _best_solved(self, boxes: Iterable[Box]) -> Node | None:
        return min(
            filter(None, map(self.solved, boxes)), key=lambda node: node.solution.objective, default=None
        )

    def _first_solved(self, boxes: Iterable[Box]) -> Node | None:
        return next(filter(None, map(self.solved, boxes)), None)

    def _switched_off(self, node: Node) -> list[Box]:
        """Turn off the switches that are least used, until few enough are left to turn them all on."""
        switches, values = self.program.switches, node.solution.values
        assert switches is not None
        on = switches.variables[values[switches.variables] > WHOLE_WITHIN**2]
        box = node.box.with_limits(np.setdiff1d(switches.variables, on), 0, 0)
        if len(on) <= switches.most:
            return [box.with_limits(on, 1, 1)]
        least_used = on[np.argsort(values[on], kind="stable")]
        some = least_used[: max((len(on) - switches.most) // 3, 1)]
        return [box.with_limits(off, 0, 0) for off in (some, *least_used[:, None])]


def _roundings(node: Node, split: Ints, share: float) -> list[Box]:
    """The next step, and smaller ones to try if it leaves no solution.

    Variables are fixed, not just bounded: two that offset each other would else drift for ever.
    """
    values = node.solution.values
    nearest = np.round(values)
    order = split[np.argsort(np.abs(values - nearest)[split], kind="stable")]
    count = max(int(len(order) * share), 1)
    chosen = (order[:size] for size in dict.fromkeys((count, count // 4 or 1, 1)))
    other_way = nearest[order[:1]] + np.sign(values - nearest)[order[:1]]
    boxes = [node.box.with_limits(each, nearest[each], nearest[each]) for each in chosen]
    return [*boxes, node.box.with_limits(order[:1], other_way, other_way)]


def _raisings(node: Node, split: Ints, share: float) -> list[Box]:
    raised = np.ceil(node.solution.values)
    order = split[np.argsort((raised - node.solution.values)[split], kind="stable")]
    count = max(int(len(order) * share), 1)
    chosen = (order[:size] for size in dict.fromkeys((count, count // 4 or 1, 1)))
    boxes = [node.box.with_limits(each, raised[each], np.inf) for each in chosen]
    return [*boxes, node.box.with_limits(order[:1], -np.inf, raised[order[:1]] - 1)]


def whole(program: Program, values: Floats) -> Solution:
    """A solution without the engine's rounding noise."""
    values = np.where(program.whole, np.round(values), values)
    return Solution(values, program.objective.at(values), None)
