"""How often a plan meets the target, by the simulated queue."""

import time
from dataclasses import dataclass

import numpy as np

from solver import simulator
from solver.arrays import Ints, ints
from solver.demand.scenarios import Scenarios
from solver.models.service_chance.checkpoints import checkpoints_of
from solver.models.service_chance.margins import Candidate
from solver.models.service_chance.trial_days import FEWEST_DAYS, Outcome, TrialDays
from solver.problem.models import Period, ServiceChance
from solver.problem.simulated import Estimate
from solver.problem.timeline import Timeline

# How many days of the search are followed: as many as hold these calls, within the bounds below.
_CALLS = 1_000_000
_FEWEST_RANKED, _FEWEST_UNRANKED, _MOST_PERIODS = 60, 300, 2_000
# Trying a plan should take only a few hundredths of the time limit.
_CALLS_PER_SECOND_OF_LIMIT, _MOST_CELLS = 300_000, 500_000
_FRESH_PER_SEARCHED = 3


@dataclass(frozen=True)
class Verdict:
    candidate: Candidate
    outcome: Outcome
    chance: Estimate


def period_starts(timeline: Timeline, over: Period) -> Ints:
    days = {"day": 1, "week": 7, "forecast": timeline.days}[over]
    return ints([timeline.first_of_span(day) for day in range(0, timeline.days, days)])


class Judge:
    def __init__(self, scenarios: Scenarios, model: ServiceChance) -> None:
        self._problem, self._model = scenarios.problem, model
        self._firsts = period_starts(self._problem.forecast.timeline, model.over)
        calls = np.add.reduceat(scenarios.probabilities @ scenarios.mean_calls, self._firsts)
        # A closed day is not one on which the target is met.
        self._counted = calls > 1e-6 if (calls > 1e-6).any() else np.ones(len(calls), dtype=bool)
        self.periods = int(self._counted.sum())
        self._followed = self._days_to_follow(max(float(calls.sum()), 1))
        self._checkpoints = checkpoints_of(self._problem)
        self._search_days: TrialDays | None = None
        self._checks = 0
        self._seconds_to_draw = self.seconds_to_try = 0.0
        """What trying one plan last took."""

    @property
    def seconds_to_check(self) -> float:
        return self._seconds_to_draw + _FRESH_PER_SEARCHED * self.seconds_to_try

    def try_plan(self, candidate: Candidate, end: float) -> Verdict:
        """On the days of the search. Enough of the time until the `end` is left for a check."""
        if self._search_days is None:
            simulator.load()
            began = time.monotonic()
            self._search_days = self._days(candidate, 0, self._followed, self._model.chance)
            self._seconds_to_draw = time.monotonic() - began
        began = time.monotonic()
        verdict = self._verdict(
            candidate, self._search_days, began + (end - began) / (_FRESH_PER_SEARCHED + 1)
        )
        self.seconds_to_try = time.monotonic() - began
        return verdict

    def check(self, tried: Verdict, end: float) -> Verdict:
        """On fresh days."""
        self._checks += 1
        followed = _FRESH_PER_SEARCHED * self._followed
        days = self._days(tried.candidate, self._checks, followed, tried.chance.mean)
        return self._verdict(tried.candidate, days, end)

    def _days_to_follow(self, calls: float) -> int:
        fewest = (
            _FEWEST_RANKED if self.periods == 1 else max(_FEWEST_UNRANKED / self.periods, _FEWEST_RANKED / 2)
        )
        # A rare miss takes more days to see.
        fewest *= np.clip(0.05 / (1 - self._model.chance), 1, 5)
        wanted = max(min(_CALLS / calls, _MOST_PERIODS / self.periods), fewest)
        affordable = _CALLS_PER_SECOND_OF_LIMIT * self._problem.solver.time_limit_seconds / calls
        room = _MOST_CELLS / self._problem.forecast.timeline.intervals
        return max(int(min(wanted, affordable, room)), FEWEST_DAYS)

    def _days(self, candidate: Candidate, stream: int, followed: int, chance: float) -> TrialDays:
        days = TrialDays(self._problem, stream, followed, self._checkpoints)
        days.choose(candidate, chance if self.periods == 1 else None)
        return days

    def _verdict(self, candidate: Candidate, days: TrialDays, deadline: float) -> Verdict:
        outcome = days.follow(candidate, deadline)
        return Verdict(candidate, outcome, outcome.chance(outcome.met(self._firsts)[:, self._counted]))
