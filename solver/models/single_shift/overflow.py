"""Calls that flow over into the next interval: section 3.5 of the thesis, after Stolletz (2008).

The backlog b_i is the load that an Erlang B system of the same agents would lose. The requirement is
that of the load λ_i + b_(i−1) − b_i (3.56), and each whole agent of backlog is priced as one short (3.57).
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, floats, round_up
from solver.demand.scenarios import Scenarios
from solver.queueing.erlang import erlang_b


class Overflow:
    """Remembers each team size, because a search for the price of risk asks again and again."""

    def __init__(self, days: Scenarios) -> None:
        self._days = days
        self._backlog: dict[int, Floats] = {}
        self._required: dict[int, Ints] = {}

    def agents_behind(self, agents: int) -> Floats:
        """By day, the sum over intervals of the backlog in whole agents."""
        if agents not in self._backlog:
            self._backlog[agents] = floats(round_up(self._carried_over(agents)).sum(axis=1))
        return self._backlog[agents]

    def required(self, agents: int) -> Ints:
        if agents not in self._required:
            days = self._days
            per_erlang = 60 * days.problem.forecast.interval_minutes / days.handle_seconds[:, 0]
            passed_on = self._carried_over(agents) * per_erlang
            calls = days.calls[:, 0] - np.diff(passed_on, prepend=0)
            self._required[agents] = replace(days, calls=np.maximum(calls, 0)[:, None]).required[:, 0]
        return self._required[agents]

    def _carried_over(self, agents: int) -> Floats:
        """By day and interval, the load that is passed on. The last interval passes on nothing."""
        days, load = self._days, self._days.load[:, 0]
        servers = np.broadcast_to(agents * days.service.concurrency * days.presence[:, 0], load.shape)
        lost, handle = np.zeros_like(load), days.handle_seconds[:, 0]
        for interval in range(load.shape[1] - 1):
            offered = (
                load[:, interval] + lost[:, interval - 1] * handle[:, interval] / handle[:, interval - 1]
            )
            blocked = erlang_b(np.round(servers[:, interval]), np.maximum(offered, 1e-300))
            lost[:, interval] = offered * np.minimum(blocked, 1)
        return lost
