"""The thesis's formulations as printed, with a row for every scenario: the yardstick for ours.

They take plain arrays and share nothing with the models but the builder of sparse programs, which builds
them as quickly as ours. `required` is by scenario and interval; `cover` is the thesis's matrix A.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.engine import Budget, Linear, Program
from solver.engine.mathopt import run


@dataclass
class Recourse:
    """The first interval after the update, and its prices for an agent and an interval."""

    first: int
    add: float
    refund: float


def optimum(program, engine="highs", whole=True, gap=0.0, seconds=600):
    """The least cost, or None if time ran out first."""
    budget = Budget(time.monotonic() + seconds, gap)
    solution = run(program, engine.split()[0], budget, whole, interior=engine == "highs interior")
    return solution.objective if solution and budget.proves(solution.objective, solution.bound) else None


def single_shift(required, chances, work, work_chances, wage, penalty, overtime, tail_share=None):
    """(3.6), or (3.12) with a `tail_share`. Prices are for an agent and an interval."""
    days, intervals = required.shape
    program = Program()
    team = program.variables(1, whole=True)
    difference = program.variables(required.size, lower=-np.inf)
    spare, short = program.variables(required.size), program.variables(required.size)
    left = program.variables((len(work), days))
    flat = required.ravel()
    program.rows([(np.ones((required.size, 1)), team), (-1, difference)], flat, flat)
    program.rows([(1, difference), (-1, spare), (1, short)], 0, 0)
    by_day = sparse.kron(sparse.eye_array(days), np.ones((1, intervals)))
    program.rows([(1, left), (by_day, spare)], lower=np.asarray(work)[:, None])
    joint = np.outer(work_chances, chances)
    if tail_share is None:
        understaffing = Linear.of(short, penalty * np.repeat(chances, intervals))
        program.minimise(
            Linear.of(team, wage * intervals) + understaffing + Linear.of(left, overtime * joint)
        )
        return program
    threshold, excess = program.variables(1, lower=-np.inf), program.variables(left.shape)
    each = np.ones((days, 1))
    cost = [(wage * intervals * each, team), (penalty * by_day, short), (overtime, left)]
    program.rows([*cost, (-each, threshold), (-1, excess)], upper=0)
    program.minimise(Linear.of(threshold) + Linear.of(excess, joint / tail_share))
    return program


def three_pools(required, chances, work, work_chances, wage, penalty, overtime):
    """(3.48). Also returns the variables for call, back-office and flexible agents."""
    days, intervals = required.shape
    program = Program()
    pools = program.variables(3, whole=True)
    spare, short, lent = (program.variables(required.size) for _ in range(3))
    left, flat = program.variables((len(work), days)), required.ravel()
    program.rows([(np.tile([1, 0, 1], (flat.size, 1)), pools), (-1, spare), (1, short)], flat, flat)
    program.rows([(1, lent), (np.tile([0, 0, -1], (flat.size, 1)), pools)], upper=0)
    program.rows([(1, lent), (-1, spare)], upper=0)
    by_day = sparse.kron(sparse.eye_array(days), np.ones((1, intervals)))
    helping = [(np.tile([0, intervals, 0], (days, 1)), pools), (by_day, lent)]
    program.rows([(1, left), *helping], lower=np.asarray(work)[:, None])
    program.minimise(
        Linear.of(pools, wage * intervals * np.array([1, 1, 15.0001 / 15]))
        + Linear.of(short, penalty * np.repeat(chances, intervals))
        + Linear.of(left, overtime * np.outer(work_chances, chances))
    )
    return program, pools


def _with_recourse(cover, costs, bands, recourse):
    """X, and for each band Y and Z, with X ≥ Z. Also returns a band's cost and its staffing."""
    program = Program()
    scheduled = program.variables(len(costs), whole=True)
    added, released = (program.variables((bands, len(costs)), whole=True) for _ in range(2))
    program.rows([(1, released), (-1, scheduled)], upper=0)
    later = cover * (np.arange(len(cover)) >= recourse.first)[:, None]
    length = later.sum(axis=0)
    # Naming the staffing, as (5.4) does, spares every scenario's row the shifts: a tougher yardstick.
    on_duty = program.variables((bands, len(cover)))
    program.rows([(cover, scheduled), (later, added), (-later, released), (-1, on_duty)], 0, 0)

    def cost(weights):
        update = Linear.of(added, np.outer(weights, recourse.add * length))
        return (
            Linear.of(scheduled, costs)
            + update
            + Linear.of(released, -np.outer(weights, recourse.refund * length))
        )

    def staffing(band, rows):
        return [(1, on_duty[band, rows])]

    return program, cost, staffing


def two_stage(cover, costs, required, joint, penalty, recourse):
    """(4.7). `joint` is the chance of each scenario with each band."""
    days, bands = joint.shape
    program, cost, staffing = _with_recourse(cover, costs, bands, recourse)
    early, late = slice(recourse.first), slice(recourse.first, None)
    penalty = np.broadcast_to(penalty, len(cover))
    short = program.variables((days, recourse.first))
    program.rows([*staffing(0, early), (1, short)], lower=required[:, early])
    total = cost(joint.sum(axis=0)) + Linear.of(short, np.outer(joint.sum(axis=1), penalty[early]))
    for band in range(bands):
        short = program.variables(required[:, late].shape)
        program.rows([*staffing(band, late), (1, short)], lower=required[:, late])
        total += Linear.of(short, np.outer(joint[:, band], penalty[late]))
    program.minimise(total)
    return program


def worst_of(cover, costs, required, penalty, recourse):
    """(4.14), with each scenario as a piece."""
    program, cost, staffing = _with_recourse(cover, costs, len(required), recourse)
    worst = program.variables(1)
    for piece, only in enumerate(np.eye(len(required))):
        short = program.variables(len(cover))
        program.rows([*staffing(piece, slice(None)), (1, short)], lower=required[piece])
        program.at_most(cost(only) + Linear.of(short, penalty) + Linear.of(worst, -1), 0)
    program.minimise(Linear.of(worst))
    return program


def periodic_limit(cover, costs, required, chances, limit, recourse):
    """(6.33), with a release as a saving."""
    program, cost, staffing = _with_recourse(cover, costs, len(required), recourse)
    short = program.variables(required.shape)
    for day in range(len(required)):
        program.rows([*staffing(day, slice(None)), (1, short[day])], lower=required[day])
    program.at_most(Linear.of(short, np.asarray(chances)[:, None]), limit)
    program.minimise(cost(chances))
    return program


def robust_limit(cover, costs, required, chances, noise_chances, limit, kind=None, radius=0.0):
    """(5.5), (5.14) for `dispersion` or (5.18) for `relative`. `required` has an axis for the noise."""
    days, layers, intervals = required.shape
    program, q = Program(), np.asarray(chances)
    scheduled, on_duty = program.variables(len(costs), whole=True), program.variables(intervals, whole=True)
    program.rows([(cover, scheduled), (-1, on_duty)], 0, 0)
    short = program.variables((days * layers, intervals))
    program.rows([(1, short), (1, on_duty)], lower=required.reshape(-1, intervals))
    short, weights = short.ravel(), np.repeat(noise_chances, intervals)
    by_day = sparse.kron(sparse.eye_array(days), weights[None, :])
    total = Linear.of(short, np.outer(q, weights).ravel())
    z, w, each = program.variables(1), program.variables(days), np.ones((days, 1))
    if kind == "dispersion":
        v, root = program.variables(1, lower=-np.inf), sparse.diags_array(np.sqrt(q))
        inner = [(root @ by_day, short), (root @ each, v), (root, w)]
        program.rows([*inner, (-each, z)], upper=0)
        program.rows([*inner, (each, z)], lower=0)
        total += Linear.of(w, q) + Linear.of(z, radius)
    elif kind == "relative":
        for sign in (1, -1):
            scaled = -sign * sparse.diags_array(q) @ by_day
            program.rows([(each, z), (1, w), (scaled, short)], lower=-sign * q * limit)
        total += Linear.of(w) + Linear.of(z, radius * np.sqrt(days))
    program.at_most(total, limit)
    program.minimise(Linear.of(scheduled, costs))
    return program
