"""One first-come, first-served queue with staffing that changes through the day.

Calls are answered in order, so each needs only the time at which the next server is free, and there is no
list of events. Those times are a binary heap in `free[1 : size + 1]`, and infinity fills the rest.
"""

from math import inf

from solver.arrays import Floats, Ints
from solver.simulator.compiled import compiled


@compiled
def answer_in_order(
    arrivals: Floats,
    handle_times: Floats,
    deadlines: Floats,
    calls_by_day: Ints,
    servers: Ints,
    interval_seconds: float,
    free: Floats,
    answers: Floats,
) -> None:
    """Fill in `answers`. `free` needs room for the most servers and two more.

    When staffing falls, idle servers leave first and busy ones finish their call. The last interval's
    servers stay until the queue is empty.
    """
    days, intervals = servers.shape
    first = 0
    for day in range(days):
        for place in range(len(free)):
            free[place] = inf
        size, upcoming, change_at = 0, 0, day * intervals * interval_seconds
        for call in range(first, first + calls_by_day[day]):
            start = max(free[1], arrivals[call])
            while upcoming < intervals and min(start, deadlines[call]) >= change_at:
                size = _restaff(free, size, servers[day, upcoming], change_at)
                upcoming += 1
                change_at = (day * intervals + upcoming) * interval_seconds
                start = max(free[1], arrivals[call])
            if start > deadlines[call]:
                start = inf
            elif start < inf:
                _replace_earliest(free, size, start + handle_times[call])
            answers[call] = start
        first += calls_by_day[day]


@compiled
def _restaff(free: Floats, size: int, wanted: int, now: float) -> int:
    while size < wanted:
        size += 1
        place = size
        while place > 1 and free[place >> 1] > now:
            free[place] = free[place >> 1]
            place >>= 1
        free[place] = now
    while size > wanted:
        last, free[size] = free[size], inf
        size -= 1
        if size:
            _replace_earliest(free, size, last)
    return size


@compiled
def _replace_earliest(free: Floats, size: int, time: float) -> None:
    place, child = 1, 2
    while child <= size:
        child += free[child + 1] < free[child]  # A branch here would be guessed wrong half of the time.
        if free[child] >= time:
            break
        free[place] = free[child]
        place, child = child, 2 * child
    free[place] = time
