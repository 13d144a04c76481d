"""Adding up what became of each call, however it was routed."""

from math import inf

from solver.arrays import Floats, Ints
from solver.simulator.compiled import compiled

_IN_TIME, _WAITED, _ABANDONED, _UNANSWERED, _WAIT_SECONDS = range(5)


@compiled
def tally(
    arrivals: Floats,
    deadlines: Floats,
    answers: Floats,
    counts: Ints,
    interval_seconds: float,
    within_seconds: float,
    tallies: Floats,
) -> None:
    """Fill in `tallies`: by field of `Tallies`, day and interval."""
    days, intervals = counts.shape
    first = 0
    for day in range(days):
        day_end = (day + 1) * intervals * interval_seconds
        for interval in range(intervals):
            in_time, waited, abandoned, unanswered, seconds = 0, 0, 0, 0, 0.0
            for call in range(first, first + counts[day, interval]):
                if answers[call] < inf:
                    wait = answers[call] - arrivals[call]
                    in_time += wait <= within_seconds
                elif deadlines[call] < inf:
                    wait = deadlines[call] - arrivals[call]
                    abandoned += 1
                else:
                    wait = day_end - arrivals[call]
                    unanswered += 1
                waited += wait > 0
                seconds += wait
            tallies[_IN_TIME, day, interval] = in_time
            tallies[_WAITED, day, interval] = waited
            tallies[_ABANDONED, day, interval] = abandoned
            tallies[_UNANSWERED, day, interval] = unanswered
            tallies[_WAIT_SECONDS, day, interval] = seconds
            first += counts[day, interval]
