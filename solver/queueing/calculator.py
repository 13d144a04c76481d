"""The Erlang calculator."""

import numpy as np

from solver.arrays import Floats, floats, round_up
from solver.problem.calculator import IntervalStaffing, StaffingAnswer, StaffingQuestion
from solver.problem.faults import refuse
from solver.problem.limits import MAX_LOAD_ERLANGS
from solver.queueing.erlang import erlang_b
from solver.queueing.measures import measures, offered_load
from solver.queueing.requirements import fractional_agents, required_agents, required_lines


def staffing(question: StaffingQuestion) -> StaffingAnswer:
    """The agents that each interval requires, and the service that they or the given agents provide."""
    service, handle = question.service, floats(question.handle_time_seconds)
    load = offered_load(floats(question.calls), handle, question.interval_minutes)
    check_load(load, "/calls")
    required = required_agents(service, load, handle)
    fractional = fractional_agents(service, load, handle, required)
    agents = floats(required if question.agents is None else question.agents)
    found = measures(service, agents, load, handle)
    endless = np.isinf(found.average_wait)
    columns = {
        "required_agents": required.tolist(),
        "fractional_agents": fractional.tolist(),
        "agents_with_shrinkage": round_up(fractional / (1 - floats(service.shrinkage))).tolist(),
        "service_level": found.service_level.tolist(),
        "wait_probability": found.wait_probability.tolist(),
        "average_wait_seconds": np.ma.array(found.average_wait, mask=endless).tolist(),
        "abandon_rate": found.abandon_rate.tolist(),
        "occupancy": np.ma.array(found.occupancy, mask=agents == 0).tolist(),
        "overloaded": (endless | ((agents == 0) & (load > 0))).tolist(),
    }
    lines = question.lines
    if question.max_blocking is not None:
        columns["required_lines"] = required_lines(load, question.max_blocking).tolist()
        lines = lines or columns["required_lines"]
    if lines is not None:
        blocking = np.zeros_like(load)
        blocking[load > 0] = np.minimum(erlang_b(floats(lines)[load > 0], load[load > 0]), 1)
        columns["blocking_probability"] = blocking.tolist()
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return StaffingAnswer(intervals=[IntervalStaffing(**row) for row in rows])


def check_load(load: Floats, pointer: str) -> None:
    """Refuse a load per interval that no centre has: it points to a wrong unit."""
    if load.max() > MAX_LOAD_ERLANGS:
        refuse(
            f"{pointer}/{load.argmax()}",
            f"These calls can keep {load.max():,.0f} agents busy; the limit is {MAX_LOAD_ERLANGS:,}. Check "
            "that calls are per interval, handle time is in seconds and any busyness is a factor near 1.",
        )
