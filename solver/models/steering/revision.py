"""A checkpoint: the least expected cost of what is left of the day, given all that is known so far."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.arrays import Ints, floats, ints
from solver.demand.one_day import OneDay
from solver.demand.posterior import Posterior
from solver.demand.shortfall_curves import Curves
from solver.demand.wild_counts import screened
from solver.evaluation.decisions import counted_busyness, no_change
from solver.evaluation.live import staffing_now
from solver.evaluation.prices import Prices
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import Listing, numbered
from solver.models.search.choosing import Bother
from solver.models.steering.changing import Reluctance, best_change, schedule_now
from solver.models.steering.worth import Later, as_curves, chances_required, worth
from solver.problem.decision import Decision, Revision, Situation, checkpoint_at
from solver.problem.faults import pointing_into
from solver.problem.forecast import Forecast
from solver.problem.models import PricedShortfall
from solver.problem.problem import Problem
from solver.problem.result import Result
from solver.problem.schedule import ScheduledShift
from solver.problem.update import Update

# Undoing the last change must gain this share of the wage for the time undone.
_RELUCTANCE_TO_UNDO = 0.2


def revise(revision: Revision) -> Decision:
    """The change to make at a checkpoint, on top of those already made. It never changes the past."""
    day = revision.situation.day_in(revision.problem.forecast)
    steering = Steering(revision.problem, revision.result, day, revision.forecast)
    return steering.revise(revision.situation, revision.at)


def checkpoint_times(problem: Problem, day: int | None = None) -> list[str]:
    """A day's checkpoints, HH:MM: the update, and those of `every_minutes`. By default the first day's."""
    timeline = problem.forecast.timeline
    intervals = Situation(day=day).update_in(problem).checkpoints(timeline, problem.forecast.calls or [])
    return [timeline.clock(each) for each in intervals]


class Steering:
    """One day of a plan, prepared once for all of its checkpoints. `forecast` is as in `Revision`."""

    def __init__(
        self, problem: Problem, result: Result, day: int | None = None, forecast: Forecast | None = None
    ) -> None:
        problem = _with_the_target_found(problem, result)
        self._problem, self._result, self._timeline = problem, result, problem.forecast.timeline
        self._update = Situation(day=day).update_in(problem)
        self._times = self._update.times(self._timeline)
        self._checkpoints = self._update.checkpoints(self._timeline, problem.forecast.calls or [])
        self._number = self._timeline.span_of(self._times.counted.start)
        self._day = OneDay.of(problem, self._number, forecast)
        self._prices = Prices.of(problem, _understaffing_price(problem, result, self._update)).understaffing

    def revise(self, situation: Situation, at: str) -> Decision:
        """Counts from `at` on are ignored."""
        now, day = checkpoint_at(at, self._update, self._timeline), self._day
        update = self._update.moved_to(self._timeline, now)
        with pointing_into("/situation"):
            agents = staffing_now(self._result, situation)
        evidence = screened(day, situation, until=now - day.intervals.start)
        profile = floats((self._problem.forecast.calls or [])[day.intervals.start : day.intervals.stop])
        warnings = evidence.warnings(day.timeline)
        if (busyness := counted_busyness(update, evidence, profile, "/situation/calls")) is None:
            return no_change(agents.tolist(), warnings)

        posterior = Posterior(day, evidence)
        peak = int(max(posterior.required.max(), agents[day.intervals].max()))
        layout = self._layout_at(update, situation.changes, peak)
        schedule, placed = numbered(layout, schedule_now(self._schedule, situation.changes))
        curves = self._curves(layout, posterior, now)
        best = best_change(layout, schedule, curves, self._reluctance(layout, situation.changes, now))
        change = Listing(layout, schedule, placed).adjustment(layout.corrections[0], best)
        agents += ints(change.agents_per_interval) - layout.on_duty(schedule)
        parts = dict(change) | {"agents_per_interval": agents.tolist()}
        return Decision(**parts, busyness=busyness, warnings=warnings)

    @cached_property
    def _layout(self) -> Layout:
        """With only the shifts of the days that this one touches."""
        whole, timeline = Layout.of(self._problem, 0), self._timeline
        shifts = [
            each
            for each in whole.shifts
            if timeline.cyclic or -2 <= timeline.span_of(each.start) - self._number <= 2
        ]
        following = [each for each in whole.updates if each.day > self._update.day][:1]
        return replace(whole, shifts=shifts, updates=following, fixed=None)

    @cached_property
    def _schedule(self) -> list[ScheduledShift]:
        near = range(self._number - 2, self._number + 4)
        return [each for each in self._result.schedule if self._timeline.cyclic or each.day in near]

    def _layout_at(self, update: Update, changes: Sequence[Decision], peak: int) -> Layout:
        """The caps on agents added and released, and the headcount, hold for the day as a whole."""
        layout, timeline = self._layout, self._timeline
        added = sum(each.agents for change in changes for each in change.add)
        released = np.zeros(timeline.days, dtype=np.int64)
        for part in (each for change in changes for each in change.release):
            start = timeline.interval_at(part.shift_start, part.shift_day, "/situation/changes")
            released[timeline.span_of(start)] += part.agents

        def less(cap: int | None, used: int) -> int | None:
            return None if cap is None else max(cap - used, 0)

        caps = {
            "max_agents_added": less(update.max_agents_added, added),
            "max_agents_released": less(update.max_agents_released, int(released.sum())),
        }
        updates = [update.model_copy(update=caps), *layout.updates]
        return replace(layout, updates=updates, released=released, peak=peak)

    def _curves(self, layout: Layout, posterior: Posterior, now: int) -> Curves:
        """For the intervals that can change. Those that a night shift reaches tomorrow go by the forecast."""
        intervals, posteriors = np.r_[layout.corrections[0].intervals], [posterior]
        while len(intervals) and posteriors[-1].day.intervals.stop <= intervals[-1]:
            day = OneDay.of(self._problem, self._number + len(posteriors))
            posteriors.append(Posterior(day, screened(day, Situation())))
        levels = max(layout.peak, *(int(each.required.max()) for each in posteriors)) * 2 + 1
        chances = np.vstack([chances_required(each, levels) for each in posteriors])
        later = self._later(layout.updates[0], posterior, now, len(chances))
        first = self._day.intervals.start
        value = worth(chances, self._prices[first : first + len(chances)], later)
        return as_curves(value[intervals - first], intervals)

    def _later(self, update: Update, posterior: Posterior, now: int, size: int) -> Later:
        """For `size` intervals from the day's first."""
        first, hours = self._day.intervals.start, self._timeline.interval_hours
        last_to_add = np.zeros(size, dtype=np.int64)
        refund = np.zeros(size)
        if coming := [each for each in self._checkpoints if each > now]:
            if update.max_agents_released != 0:
                refund[coming[0] + self._times.notice - first :] = update.release_refund_per_hour * hours
            last_to_add[: len(self._last_to_add)] = self._last_to_add[:size]
        can_add = last_to_add > now
        learnt = np.zeros(size)
        if coming:
            today = len(self._day.intervals)
            until = np.where(can_add, last_to_add, coming[0] * (refund > 0))[:today] - first
            learnt[:today] = posterior.learnt_by(now - first, until)
        return Later(learnt, np.where(can_add, update.add_cost_per_hour * hours, np.inf), refund)

    @cached_property
    def _last_to_add(self) -> Ints:
        """By interval of the day, the last checkpoint that can add an agent for it, or 0.

        Where agents are limited, short additions now would use up those that later ones count on.
        """
        layout, day = self._layout, self._day.intervals
        last = np.zeros(len(day), dtype=np.int64)
        if self._update.max_agents_added is not None or layout.limits.max_agents is not None:
            return last
        unlimited = [
            each for each in layout.shifts if each.source.max_agents is None and each.start < day.stop
        ]
        shortest = max(self._update.min_add_minutes / self._timeline.interval_minutes, 1)
        starts, ends = ints([(each.start, each.end) for each in unlimited]).reshape(-1, 2).T
        intervals = np.arange(day.start, day.stop)[:, None]
        for checkpoint in self._checkpoints:
            begins = np.maximum(starts, checkpoint + self._times.notice)
            last[((begins <= intervals) & (intervals < ends) & (ends - begins >= shortest)).any(axis=1)] = (
                checkpoint
            )
        return last

    def _reluctance(self, layout: Layout, changes: Sequence[Decision], now: int) -> Reluctance:
        correction = layout.corrections[0]
        staffing = [self._result.agents_per_interval, *(each.agents_per_interval for each in changes)]
        steps = np.diff([each[correction.intervals] for each in staffing], axis=0)
        made = [step for step, change in zip(steps, changes, strict=True) if change.add or change.release]
        last = made[-1] if made else np.zeros(steps.shape[1])
        undoing = _RELUCTANCE_TO_UNDO * layout.interval_wage
        following = (
            min((each for each in self._checkpoints if each > now), default=np.inf) + self._times.notice
        )
        can_wait = ints([part.start for part in correction.remainders]) >= following
        return Reluctance(
            Bother.usual(layout.interval_wage),
            undoing * floats(last < 0),
            undoing * floats(last > 0),
            can_wait,
        )


def _with_the_target_found(problem: Problem, result: Result) -> Problem:
    if result.promise is None or problem.service is None:
        return problem
    service = problem.service.model_copy(update={"target": result.promise.interval_target})
    return problem.model_copy(update={"service": service})


def _understaffing_price(problem: Problem, result: Result, update: Update) -> float | None:
    """A model that neither has nor finds a price gets the one at which adding agents keeps the plan's risk.

    One more agent pays when the chance of being short exceeds the cost of adding ÷ that price.
    """
    if result.understaffing_cost_per_hour is not None:
        return result.understaffing_cost_per_hour
    if isinstance(problem.model, PricedShortfall):
        return None
    risk = float(np.clip(result.expected.share_of_intervals_short, 0.01, 0.5))
    return max(update.add_cost_per_hour, 1e-6) / risk
