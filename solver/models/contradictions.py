"""Finding the limits that leave no schedule at all."""

from dataclasses import replace

from solver.engine import Budget, InfeasibleError, Program, solve_whole
from solver.models.blocks.layout import Layout
from solver.models.blocks.workforce import Workforce
from solver.problem.faults import SolveError, shown
from solver.problem.problem import Problem


def contradiction(problem: Problem, budget: Budget) -> SolveError:
    """Lift one limit after another, and keep those without which a schedule exists."""
    layout = Layout.of(problem, peak=100_000).without_updates
    for name, value in layout.limits:
        lifted = replace(layout, limits=layout.limits.model_copy(update={name: None}))
        if value is not None and not _has_a_schedule(lifted, budget.with_grace()):
            layout = lifted
    limits = [f"limits.{name}" for name, value in layout.limits if value is not None]
    musts = [shift for shift in layout.shifts if shift.source.min_agents]
    names = sorted({shown(shift.name) for shift in musts})
    times = sorted(
        {each % layout.timeline.intervals for shift in musts for each in range(shift.start, shift.end)}
    )
    if layout.fixed:
        broken = " and ".join(limits) or "the limits on the shifts"
        detail = f"No schedule with the agents in keep satisfies {broken}. Keep fewer, or ease the limits."
        return SolveError("infeasible", detail)
    return SolveError(
        "infeasible",
        f"No schedule keeps both the min_agents of {', '.join(names[:10])}, which apply from "
        f"{layout.timeline.spans(times)}, and {' and '.join(limits) or 'the caps on those shifts'}. "
        "Lower the first or raise the second.",
    )


def _has_a_schedule(layout: Layout, budget: Budget) -> bool:
    program = Program()
    Workforce(program, layout)
    try:
        solve_whole(program, budget)
    except InfeasibleError:
        return False
    except SolveError:
        pass  # Without time to find out, the limit stays among the suspects.
    return True
