"""The first-come, first-served queue in plain Python, which the compiled simulator must match."""

from collections.abc import Sequence
from heapq import heappop, heappush, heapreplace
from math import inf


def answer_times(
    arrivals: Sequence[float],
    handle_times: Sequence[float],
    deadlines: Sequence[float],
    servers: Sequence[int],
    interval_seconds: float,
) -> list[float]:
    """When each call is answered; infinity if its caller hangs up at the deadline or nobody ever comes.

    Calls are answered in order, so each needs only the time at which the next server is free, and there is
    no list of events. When staffing falls, idle servers leave first and busy ones finish their call. The
    last interval's servers stay until the queue is empty.
    """
    changes = [
        (each * interval_seconds, servers[each] - servers[each - 1]) for each in range(1, len(servers))
    ]
    upcoming = iter([change for change in changes if change[1]])
    change_at, change = next(upcoming, (inf, 0))
    free = [0.0] * servers[0] + [inf]  # The last stands for nobody.
    answers = []
    for arrival, handle_time, deadline in zip(arrivals, handle_times, deadlines, strict=True):
        start = free[0] if free[0] > arrival else arrival
        while start >= change_at and deadline >= change_at and change:
            for _ in range(change):
                heappush(free, change_at)
            for _ in range(-change):
                heappop(free)
            change_at, change = next(upcoming, (inf, 0))
            start = free[0] if free[0] > arrival else arrival
        if start > deadline:
            start = inf
        elif start < inf:
            heapreplace(free, start + handle_time)
        answers.append(start)
    return answers
