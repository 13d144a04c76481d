"""A quick stand-in for a day's checkpoints, which steers many sampled days at once.

A real checkpoint solves a program, which is too slow for thousands of days. This one values agents in the
same way (`steering.worth`), but takes what it expects from a regression over the sampled days, and changes
staffing greedily. It keeps to the update's caps, the seats and the headcount, and leaves breaks alone.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from solver.arrays import Floats, Ints, floats, ints
from solver.evaluation.plan import Plan, first_interval
from solver.models.blocks.layout import Layout
from solver.models.service_chance.outlooks import Outlooks
from solver.models.steering.worth import Later, worth
from solver.problem.update import Update
from solver.shifts.grid import GridShift
from solver.shifts.remainders import Remainder, remainders

# Worth is tabulated for these normal scores of the chance that an agent is required.
_WIDEST_SCORE, _SCORE_STEP = 5.0, 0.1
_SCORES = np.arange(-_WIDEST_SCORE, _WIDEST_SCORE + _SCORE_STEP / 2, _SCORE_STEP)
_SMALLER_STEP, _MOST_MOVES = 3, 12
# What a change must gain, as a share of the wage for one interval.
_TRIFLE = 0.06
_NEVER = 1e18

Span = tuple[int, int]
"""What is left of a shift: its first interval, and the one after its last."""


@dataclass(frozen=True)
class _Checkpoint:
    at: int
    effective: int
    next_effective: int
    """Shifts that begin from here on are left to the next checkpoint."""
    addable: list[Span]


class Checkpoints:
    """Those of one day."""

    def __init__(self, layout: Layout, update: Update, calls: list[float]) -> None:
        timeline = layout.timeline
        self.layout, self.update, self.times = layout, update, update.times(timeline)
        moments, notice = update.checkpoints(timeline, calls), self.times.notice
        self.all: list[_Checkpoint] = []
        self.last_to_add = np.zeros(timeline.intervals, dtype=np.int64)
        is_rationed = update.max_agents_added is not None or layout.limits.max_agents is not None
        day = self.times.day
        shifts = [each for each in layout.shifts if each.end > day.start and each.start < day.stop]
        for at, following in zip(moments, [*moments[1:], day.stop], strict=True):
            parts = remainders(shifts, timeline, update.moved_to(timeline, at))
            spans = {(each.start, each.end) for each in parts if each.addable and _has_room(shifts, each)}
            for start, end in () if is_rationed else spans:
                self.last_to_add[start:end] = at
            urgent = sorted(span for span in spans if span[0] < following + notice)
            self.all.append(_Checkpoint(at, at + notice, following + notice, urgent))
        self.end = min(max((each.end for each in shifts), default=day.stop), timeline.intervals)


def _has_room(shifts: list[GridShift], part: Remainder) -> bool:
    """A shift with a cap of its own is taken to be full, which errs on the safe side."""
    return any(shifts[each].source.max_agents is None for each in part.shifts)


class SteeredDays:
    """Changes `agents`, by sampled day and interval, in place."""

    def __init__(self, checkpoints: Checkpoints, plan: Plan, agents: Ints) -> None:
        self._checkpoints, self._agents = checkpoints, agents
        layout, update, day = checkpoints.layout, checkpoints.update, checkpoints.times.day
        scheduled = Counter[Span]()
        for entry in plan.schedule:
            start = first_interval(layout.timeline, entry)
            scheduled[start, start + entry.minutes // layout.timeline.interval_minutes] += entry.agents
        self._working = {
            span: np.full(len(agents), heads) for span, heads in scheduled.items() if span[0] < day.stop
        }
        heads = sum(heads for (start, _), heads in scheduled.items() if start in day)
        may_add = min(_cap(update.max_agents_added), _cap(layout.limits.max_agents) - heads)
        self._may_add = np.full(len(agents), may_add)
        self._may_release = np.full(len(agents), _cap(update.max_agents_released))

    def steer(self, outlooks: Outlooks, rows: Ints, prices: Floats) -> None:
        for checkpoint in self._checkpoints.all:
            self._forget_the_past(checkpoint.effective)
            if (window := slice(checkpoint.effective, self._checkpoints.end)).start >= window.stop:
                return
            mean, sd = outlooks.at(checkpoint.at, rows, window)
            table = worth(
                np.tile(ndtr(_SCORES), (len(sd), 1)), prices[window], self._later(checkpoint, outlooks)
            )
            self._change(checkpoint, window, _Worth(mean, sd, table))

    def _forget_the_past(self, effective: int) -> None:
        working: dict[Span, Ints] = {}
        for (start, end), heads in self._working.items():
            if end > effective:
                span = max(start, effective), end
                working[span] = working.get(span, 0) + heads
        self._working = working

    def _later(self, checkpoint: _Checkpoint, outlooks: Outlooks) -> Later:
        day, hours = self._checkpoints, self._checkpoints.layout.timeline.interval_hours
        intervals = np.arange(checkpoint.effective, day.end)
        can_add = day.last_to_add[intervals] > checkpoint.at
        can_release = (intervals >= checkpoint.next_effective) & (day.update.max_agents_released != 0)
        can_release &= checkpoint is not day.all[-1]
        following = np.where(can_release, checkpoint.next_effective - day.times.notice, checkpoint.at)
        until = np.where(can_add, day.last_to_add[intervals], following)
        return Later(
            learnt=outlooks.learnt(checkpoint.at, until, intervals),
            add_price=np.where(can_add, day.update.add_cost_per_hour * hours, np.inf),
            refund=can_release * day.update.release_refund_per_hour * hours,
        )

    def _change(self, checkpoint: _Checkpoint, window: slice, value: "_Worth") -> None:
        """On each day, the best addition or release again and again: many agents at first, then fewer."""
        releasable = [span for span in self._working if span[0] < checkpoint.next_effective]
        spans = [*checkpoint.addable, *releasable]
        if not spans:
            return
        layout, update, adds = self._checkpoints.layout, self._checkpoints.update, len(checkpoint.addable)
        starts, ends = ints(spans).T
        intervals = np.arange(window.start, window.stop)
        covers = floats((starts[:, None] <= intervals) & (intervals < ends[:, None]))
        signs = np.where(np.arange(len(spans)) < adds, 1, -1)
        rates = np.where(signs > 0, update.add_cost_per_hour, -update.release_refund_per_hour)
        costs = rates * (ends - starts) * layout.timeline.interval_hours + _TRIFLE * layout.interval_wage
        agents, moved = self._agents[:, window], np.zeros((len(self._agents), len(spans)), dtype=np.int64)
        working = ints([self._working[span] for span in releasable]).reshape(-1, len(agents)).T
        for step in _steps(int(agents.max())):
            days = np.arange(len(agents))
            for _ in range(_MOST_MOVES):
                now = agents[days]
                more = np.where(now + step <= layout.seats[window], value.of(days, now + step), -_NEVER)
                less = np.where(now >= step, value.of(days, now - step + 1), _NEVER)
                gains = np.hstack([more @ covers[:adds].T, -less @ covers[adds:].T]) - costs
                gains[self._may_add[days] < step, :adds] = 0
                gains[:, adds:] *= (
                    np.minimum(working + moved[:, adds:], self._may_release[:, None])[days] >= step
                )
                is_gain = gains.max(axis=1) > 0
                days, best = days[is_gain], gains[is_gain].argmax(axis=1)
                if not len(days):
                    break
                agents[days] += ints(covers[best]) * (signs[best] * step)[:, None]
                moved[days, best] += signs[best] * step
                self._may_add[days] -= step * (signs[best] > 0)
                self._may_release[days] -= step * (signs[best] < 0)
        for span, heads in zip(spans, moved.T, strict=True):
            self._working[span] = self._working.get(span, 0) + heads


@dataclass(frozen=True)
class _Worth:
    mean: Floats
    """Of log(1 + the agents required), by day and interval."""
    sd: Floats
    table: Floats
    """By interval and score."""

    def of(self, days: Ints, agents: Ints) -> Floats:
        """Of the last of so many agents, by day and interval."""
        scores = (self.mean[days] - np.log(np.maximum(agents, 0) + 0.5)) / self.sd
        places = (scores.clip(-_WIDEST_SCORE, _WIDEST_SCORE) + _WIDEST_SCORE) / _SCORE_STEP + 0.5
        return floats(self.table.take(ints(places) + np.arange(len(self.sd)) * len(_SCORES)))


def _steps(most_agents: int) -> list[int]:
    steps = [1]
    while steps[-1] * _SMALLER_STEP * _MOST_MOVES <= most_agents * 2:
        steps.append(steps[-1] * _SMALLER_STEP)
    return steps[::-1]


def _cap(limit: int | None) -> float:
    return np.inf if limit is None else limit
