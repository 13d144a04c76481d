"""The fewest agents that meet the service goals."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints, Mask, Numbers, floats, ints, round_up
from solver.problem.service import Service
from solver.queueing.erlang import erlang_b, wait_probability
from solver.queueing.measures import measures

_ANCHOR_EVERY = 16


def required_agents(service: Service, load: Numbers, handle_seconds: Numbers) -> Ints:
    """Whole agents on the phones. Arguments broadcast."""
    load, handle = np.broadcast_arrays(floats(load), floats(handle_seconds))
    called = load > 0
    agents = np.zeros(load.shape, dtype=np.int64)
    search = _agents_with_abandonment if service.patience_seconds else _agents_without_abandonment
    agents[called] = search(service, load[called], handle[called])
    return np.maximum(agents, service.min_agents)


def fractional_agents(service: Service, load: Numbers, handle_seconds: Numbers, required: Ints) -> Floats:
    """Where the last goal is met on the straight line from one agent fewer to the requirement."""
    fewer = np.maximum(required - 1, 0)
    before = _margins(service, fewer, load, handle_seconds)
    after = _margins(service, required, load, handle_seconds)
    with np.errstate(invalid="ignore", divide="ignore"):
        parts = np.where(before < 0, np.nan_to_num(before / (before - after), nan=1.0), 0).max(axis=0)
    # With no goal to interpolate, the last agent is needed whole: for a stable queue, or for `min_agents`.
    return floats(fewer + np.where(parts > 0, np.clip(parts, 1e-6, 1), 1) * (required > 0))


def scheduled_agents(service: Service, load: Floats, handle_seconds: Numbers, presence: Floats) -> Ints:
    """Agents to schedule when only the share `presence` of them is on the phones, rounded up once.

    The first axis of `load` runs over scenarios.
    """

    def solve(load: Floats, handle: Numbers, presence: Floats) -> Ints:
        required = required_agents(service, load, handle)
        if (presence == 1).all():
            return required
        return round_up(fractional_agents(service, load, handle, required) / presence)

    if load[0].size > 1 and np.ptp(handle_seconds) == 0 and np.ptp(presence) == 0:
        # Only the loads differ, so those of all intervals can be ranked together.
        alike = floats(np.min(handle_seconds)), floats(presence.min())
        return scheduled_agents(service, load.ravel(), *alike).reshape(load.shape)
    by_scenario = any(
        np.ndim(each) == load.ndim and np.shape(each)[0] > 1 for each in (presence, handle_seconds)
    )
    if len(load) < 32 * _ANCHOR_EVERY or by_scenario:
        return solve(load, handle_seconds, presence)
    # The requirement rises with the load, so all loads between two that need the same need that too.
    order = np.argsort(load, axis=0)
    rising = np.take_along_axis(load, order, axis=0)
    anchors = solve(np.concatenate([rising[::_ANCHOR_EVERY], rising[-1:]]), handle_seconds, presence)
    block = np.arange(len(load)) // _ANCHOR_EVERY
    agents, unsure = anchors[block], (anchors[:-1] != anchors[1:])[block]
    agents[unsure] = solve(*(each[unsure] for each in np.broadcast_arrays(rising, handle_seconds, presence)))
    result = np.empty_like(agents)
    np.put_along_axis(result, order, agents, axis=0)
    return result


def required_lines(load: Floats, max_blocking: float) -> Ints:
    """Trunk lines that lose at most the share `max_blocking` of calls."""
    lines = np.zeros(load.shape, dtype=np.int64)
    busy = load[load > 0]
    lines[load > 0] = _fewest(lambda count, rows: erlang_b(count, busy[rows]) <= max_blocking, busy)
    return lines


def _agents_without_abandonment(service: Service, load: Floats, handle: Floats) -> Ints:
    """Walk up from the first stable count: one incomplete gamma function, then Erlang B's recurrence."""
    found = np.floor(load) + 1
    rows, servers, offered = np.arange(len(load)), found.copy(), load
    blocking = erlang_b(servers, load)
    while len(rows):
        waits, spare = wait_probability(servers, offered, blocking), servers - offered
        short = 1 - waits * np.exp(-spare * service.within_seconds / handle) < service.target
        if service.max_average_wait_seconds:
            short |= waits * handle / spare > service.max_average_wait_seconds
        if not short.all():
            found[rows] = servers
            rows, servers, offered, handle, blocking = (
                each[short] for each in (rows, servers, offered, handle, blocking)
            )
        servers = servers + 1
        blocking = offered * blocking / (servers + offered * blocking)
    if service.max_occupancy:
        found = np.maximum(found, round_up(load / service.max_occupancy))
    return round_up(found / service.concurrency)


def _agents_with_abandonment(service: Service, load: Floats, handle: Floats) -> Ints:
    def enough(agents: Floats, rows: Ints) -> Mask:
        return np.asarray((_margins(service, agents, load[rows], handle[rows]) >= 0).all(axis=0))

    return _fewest(enough, load / service.concurrency)


def _fewest(enough: Callable[[Floats, Ints], Mask], load: Floats) -> Ints:
    """Bisect for the smallest count of at least one that is `enough`. It may lie below the load."""
    low, high = np.zeros_like(load), np.ceil(load + np.sqrt(load))
    rows = np.arange(len(load))
    while len(rows := rows[~enough(high[rows], rows)]):
        low[rows] = high[rows]
        high[rows] += np.ceil(2 * (high[rows] - load[rows])) + 1
    while len(rows := np.flatnonzero(high - low > 1)):
        middle = (low[rows] + high[rows]) // 2
        met = enough(middle, rows)
        high[rows[met]], low[rows[~met]] = middle[met], middle[~met]
    return ints(high)


def _margins(service: Service, agents: Numbers, load: Numbers, handle: Numbers) -> Floats:
    """By how much each goal is met, one goal per row; negative when it is missed."""
    found = measures(service, agents, load, handle)
    margins = [found.service_level - service.target]
    if service.max_average_wait_seconds:
        margins.append(service.max_average_wait_seconds - found.average_wait)
    if service.max_abandon_rate:
        margins.append(service.max_abandon_rate - found.abandon_rate)
    if service.max_occupancy:
        # In servers, which makes the interpolation exact for Erlang C.
        carried = load * (1 - found.abandon_rate * (floats(agents) > 0))
        margins.append(floats(agents) * service.concurrency - carried / service.max_occupancy + 1e-9)
    if service.min_agents:
        margins.append(floats(agents) - service.min_agents + np.zeros_like(found.service_level))
    return np.stack(margins)
