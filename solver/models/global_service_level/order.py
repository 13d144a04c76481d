"""Rows that no plan breaks but the integer program's relaxation would: some cells are never below others."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from solver.arrays import Ints, ints
from solver.engine import Linear, Program
from solver.models.global_service_level.base_program import BaseProgram
from solver.models.global_service_level.outline import Outline


@dataclass(frozen=True)
class Staffed:
    """A cell's variables: a weight for each point of its outline, and a switch for each stretch."""

    outline: Outline
    weights: Ints
    reached: Ints

    @property
    def starts(self) -> Ints:
        return self.outline.agents[self.outline.firsts]


def follow_the_order(program: Program, base: BaseProgram, staffed: dict[int, Staffed]) -> None:
    pairs, implications = _ordered_cells(base), [np.empty((2, 0), dtype=np.int64)]
    for cell in np.unique(pairs[:, 0]).tolist():
        high, lows = staffed[cell], [staffed[each] for each in pairs[pairs[:, 0] == cell, 1]]
        for low in lows:
            implied = np.searchsorted(high.starts, low.starts, side="right") - 1
            new = (implied > 0) & (np.diff(implied, prepend=0) > 0)
            implications.append(np.array([high.reached[implied[new]], low.reached[new]]))
        program.at_most(_highest_reached([high, *lows]) + Linear.of(base.cells[[cell]], -1), 0)
    higher, lower = np.unique(np.hstack(implications), axis=1)
    if len(higher):
        program.rows([(1, higher), (-1, lower)], lower=0)


def _highest_reached(cells: list[Staffed]) -> Linear:
    """No more than the most agents in any of these cells: the steps between all their stretches, each
    counted if its switch is on, and what the highest stretch has beyond its start."""
    starts = np.concatenate([each.starts for each in cells])
    switches, order = np.concatenate([each.reached for each in cells]), np.argsort(starts)
    top = max(cells, key=lambda each: int(each.starts[-1]))
    beyond = Linear.of(top.weights, np.maximum(top.outline.agents - top.starts[-1], 0))
    return Linear.of(switches[order], np.diff(starts[order], prepend=0)) + beyond


def _ordered_cells(base: BaseProgram) -> Ints:
    """Pairs (rows) whose first cell has at least the agents of the second. Staffing cannot rise where nobody
    comes on duty, nor fall where nobody goes, nor, under guardrails, fall with busyness."""
    layout, cell_of = base.layout, base.cell_of
    changes = layout.coverage[1:] - layout.coverage[:-1]
    first_changes = [correction.effective for correction in layout.corrections]
    no_breaks = layout.away.sum(axis=1) == 0
    comparable = no_breaks[1:] & no_breaks[:-1] & ~np.isin(np.arange(1, len(no_breaks)), first_changes)
    nobody_comes, nobody_goes = (comparable & ((sign * changes > 0).sum(axis=1) == 0) for sign in (1, -1))
    at_least = sparse.csr_array(np.diag(nobody_comes, 1) + np.diag(nobody_goes, -1))
    more, fewer = np.nonzero(np.isfinite(shortest_path(at_least, unweighted=True)))
    pairs = [np.column_stack([cell_of[:, more].ravel(), cell_of[:, fewer].ravel()])]
    if base.guarded:
        pairs.append(np.column_stack([cell_of[1:].ravel(), cell_of[:-1].ravel()]))
    found = np.unique(np.vstack(pairs), axis=0)
    return ints(found[found[:, 0] != found[:, 1]])
