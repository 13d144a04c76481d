"""The service that a number of agents give."""

from dataclasses import fields

import numpy as np

from solver.arrays import Floats, Numbers, floats
from solver.problem.service import Service
from solver.queueing.erlang import Measures, erlang_a, erlang_c


def offered_load(calls: Numbers, handle_seconds: Numbers, interval_minutes: int) -> Floats:
    """The work offered, in Erlangs."""
    return floats(calls) * handle_seconds / (60 * interval_minutes)


def measures(service: Service, agents: Numbers, load: Numbers, handle_seconds: Numbers) -> Measures:
    """The measures for whole agents, with waits in seconds. Arguments broadcast."""
    servers, load, handle = np.broadcast_arrays(
        floats(agents) * service.concurrency, floats(load), floats(handle_seconds)
    )
    called, patience = load > 0, service.patience_seconds
    # Start from intervals without calls or without agents.
    result = Measures(
        service_level=np.where(called, 0.0, 1.0),
        wait_probability=np.where(called, 1.0, 0.0),
        average_wait=np.where(called, patience or np.inf, 0.0),
        abandon_rate=np.where(called, 1.0 if patience else 0.0, 0.0),
        occupancy=np.where(called, 1.0, 0.0),
    )
    served = called & (servers > 0)
    handle = handle[served]
    queue = servers[served], load[served], service.within_seconds / handle
    found = erlang_a(*queue, patience / handle) if patience else erlang_c(*queue)
    for field in fields(Measures):
        getattr(result, field.name)[served] = getattr(found, field.name)
    result.average_wait[served] *= handle
    return result


def level_and_abandons(
    service: Service, agents: Numbers, load: Numbers, handle_seconds: Numbers
) -> tuple[Floats, Floats]:
    """Service level and abandon rate, on a straight line between whole agents: shrinkage leaves parts."""
    agents, load, handle = np.broadcast_arrays(floats(agents), floats(load), floats(handle_seconds))
    whole = np.floor(agents + 1e-9)
    below = measures(service, whole, load, handle)
    level, abandons = below.service_level, below.abandon_rate
    split = agents - whole > 1e-9
    if split.any():
        above = measures(service, whole[split] + 1, load[split], handle[split])
        part = (agents - whole)[split]
        level[split] += part * (above.service_level - level[split])
        abandons[split] += part * (above.abandon_rate - abandons[split])
    return level, abandons
