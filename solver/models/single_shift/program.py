"""The team's cost as a linear program, (3.6) and (3.12), for `engine: "glop"`."""

import numpy as np

from solver.engine import Budget, Linear, Program, solve_linear
from solver.engine.program import membership
from solver.models.single_shift.cost import TeamCost


def team_by_program(cost: TeamCost, budget: Budget) -> int:
    """The cost is convex (Theorem 3.1), so the best team is a neighbour of the relaxation's."""
    days, intervals = cost.required.shape
    hours, chances, work = cost.interval_hours, cost.days.probabilities, cost.work
    program = Program()
    team = program.variables(1)
    short, spare = program.variables(days * intervals), program.variables(days * intervals)
    required = cost.required.ravel()
    program.rows([(np.ones((len(required), 1)), team), (1, short), (-1, spare)], required, required)
    by_day = membership(np.repeat(np.arange(days), intervals), days)
    useful = by_day.multiply(np.broadcast_to(cost.days.presence[:, 0], (days, intervals)).ravel() * hours)
    price = cost.understaffing_per_hour * hours

    if cost.tail_share == 1:
        # Overtime in slices between the values of the work, each as likely as work beyond it.
        slices = program.variables((days, len(work.values)), upper=np.diff(work.values, prepend=0))
        of_day = membership(np.repeat(np.arange(days), len(work.values)), days)
        program.rows([(useful, spare), (of_day, slices.ravel())], lower=work.values[-1])
        beyond = np.outer(chances, np.cumsum(work.probabilities[::-1])[::-1])
        rest = Linear.of(short, np.repeat(chances, intervals) * price)
        rest += Linear.of(slices, beyond * cost.overtime_per_hour)
    else:
        penalty, free = program.variables(days), program.variables(days)
        program.rows([(1, penalty), (-price * by_day, short)], 0, 0)
        program.rows([(1, free), (-useful, spare)], 0, 0)
        threshold, excess = program.variables(1), program.variables((len(work.values), days))
        above = [(1, excess), (np.ones((days, 1)), threshold), (-1, penalty)]
        program.rows(above, lower=0)
        program.rows(
            [*above, (cost.overtime_per_hour, free)], lower=cost.overtime_per_hour * work.values[:, None]
        )
        rest = Linear.of(threshold) + Linear.of(
            excess, np.outer(work.probabilities, chances) / cost.tail_share
        )

    program.minimise(Linear.of(team, cost.wage) + rest)
    below = int(solve_linear(program, budget).values[team[0]])
    return min((below, below + 1), key=cost)
