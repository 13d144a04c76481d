"""Days on which plans are tried call by call. Every plan meets the same calls.

Drawing a day's counts is cheap, and following its calls is not. So many days are drawn and ranked by how hard
they press on a plan, the ranks are cut into strata, and one day of each is followed and stands for the rest.
The strata are narrowest where the target is in doubt. A poor ranking makes a chance less sure, never biased.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from solver import simulator
from solver.arrays import Floats, Ints, floats, ints
from solver.demand import sampling
from solver.demand.generation import sample_days
from solver.evaluation import statistics
from solver.evaluation.trials import Batch
from solver.models.service_chance.checkpoints import Checkpoints
from solver.models.service_chance.margins import Candidate
from solver.models.service_chance.staffing import Staffing
from solver.problem.problem import Problem
from solver.problem.simulated import Estimate
from solver.queueing.measures import offered_load

FEWEST_DAYS = 4
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_MOST_DRAWN, _DRAWN_CELLS = 4_000, 250_000
# Few neighbours can agree by luck, so a followed day is never taken to be worth more than this many.
_MOST_GAINED = 15
_CALLS_AT_ONCE = 100_000
# This share of the strata lies around the rank that is in doubt, within about so many standard deviations.
_FOCUS_SHARE, _FOCUS_WIDTH = 0.65, 0.5
# Simulations number their batches from 0, and must not meet the days that a plan was chosen on.
_FIRST_STREAM = 1_000_000


@dataclass(frozen=True)
class Outcome:
    """What became of the calls, by followed day and interval. The days are in order of rank."""

    offered: Ints
    in_time: Floats
    weights: Floats
    """The share of the drawn days that each stands for."""
    drawn: int
    target: float

    def met(self, firsts: Ints) -> Floats:
        """By day and period, 1 if it met the target. Periods begin at these intervals."""
        offered, in_time = (np.add.reduceat(each, firsts, axis=1) for each in (self.offered, self.in_time))
        return floats(in_time >= self.target * offered - 1e-9)

    def chance(self, met: Floats) -> Estimate:
        """The share of these periods. Neighbours in rank show how much the days of a stratum differ."""
        shares = met.mean(axis=1)
        mean = float(np.clip(self.weights @ shares, 0, 1))
        halves = np.pad(np.diff(shares) ** 2 / 2, 1, mode="edge")
        within = (halves[1:] + halves[:-1]) / 2
        unfollowed = self.weights * (self.weights - 1 / self.drawn)
        variance = self.weights @ (shares - mean) ** 2 / self.drawn + unfollowed @ within
        days = mean * (1 - mean) / variance if variance > 1e-15 and 1e-9 < mean < 1 - 1e-9 else met.size
        return statistics.share_of(mean, min(days, _MOST_GAINED * met.size))

    @property
    def late_calls(self) -> Floats:
        """By interval, on average."""
        return floats(self.weights @ (self.offered - self.in_time))

    @property
    def service_level(self) -> float:
        return 1 - float(self.late_calls.sum() / max(self.weights @ self.offered.sum(axis=1), 1e-300))


class TrialDays:
    """A "day" is one outcome of the whole forecast."""

    def __init__(self, problem: Problem, stream: int, followed: int, checkpoints: list[Checkpoints]) -> None:
        timeline = problem.forecast.timeline
        self._problem, self._followed = problem, followed
        self._seed = (problem.solver.seed, _FIRST_STREAM + stream)
        drawn = max(min(_DRAWN_CELLS // timeline.intervals, _MOST_DRAWN), followed)
        self._generator = np.random.default_rng([*self._seed, 0])
        days = self._days = sample_days(problem, sampling.stratified_draws(drawn, self._generator))
        batch = Batch(days, np.arange(drawn), np.zeros(drawn), self._seed)
        self._counts = batch.counts(timeline.intervals)
        self._staffing = Staffing(batch, self._counts, checkpoints)
        self._presence = np.broadcast_to(days.presence, days.calls.shape)[:, 0]
        self._handle_seconds = np.broadcast_to(days.handle_seconds, days.calls.shape)[:, 0]
        self._rounding = self._generator.random(drawn)
        self._rows, self._weights = np.arange(drawn), np.full(drawn, 1 / drawn)

    def choose(self, candidate: Candidate, in_doubt: float | None) -> None:
        """Pick the days to follow, for plans like this one that meet the target on about this share."""
        load = offered_load(
            floats(self._counts), self._handle_seconds, self._problem.forecast.interval_minutes
        )
        servers = self._servers(candidate, np.arange(len(self._counts)))
        roughly_late = self._counts * ndtr((load - servers) / np.sqrt(load + 1) + 0.5)
        ranked = np.argsort(roughly_late.sum(axis=1) / np.maximum(self._counts.sum(axis=1), 1), kind="stable")
        edges = _strata(len(ranked), self._followed, in_doubt)
        self._rows = ranked[self._generator.integers(edges[:-1], edges[1:])]
        self._weights = np.diff(edges) / len(ranked)

    def follow(self, candidate: Candidate, deadline: float) -> Outcome:
        """Days that time does not allow are stood for by their neighbours in rank."""
        service, seconds = self._days.service, 60.0 * self._problem.forecast.interval_minutes
        counts, servers = self._counts[self._rows], self._servers(candidate, self._rows)
        generator, in_time = np.random.default_rng([*self._seed, 2]), np.empty(counts.shape)
        step = max(int(_CALLS_AT_ONCE * len(counts) / max(counts.sum(), 1)), 1)
        # Any beginning of this order is spread evenly over the ranks.
        order, done = np.argsort(np.arange(1, len(counts) + 1) * _GOLDEN_RATIO % 1), 0
        while done < len(order) and (done < FEWEST_DAYS or time.monotonic() < deadline):
            some = order[done : done + step]
            handle_seconds = self._handle_seconds[self._rows[some]]
            calls = simulator.draw_calls(
                counts[some], handle_seconds, seconds, service.patience_seconds, generator
            )
            in_time[some] = simulator.follow(calls, servers[some], service.within_seconds).in_time
            done += len(some)
        followed = np.sort(order[:done])
        nearest = np.searchsorted((followed[1:] + followed[:-1]) / 2, np.arange(len(order)))
        weights = floats(np.bincount(nearest, self._weights))
        return Outcome(counts[followed], in_time[followed], weights, len(self._counts), service.target)

    def _servers(self, candidate: Candidate, rows: Ints) -> Ints:
        agents = self._staffing.of(candidate, rows)
        on_phones = simulator.on_the_phones(agents, self._presence[rows], self._rounding[rows])
        return on_phones * self._days.service.concurrency


def _strata(ranks: int, count: int, in_doubt: float | None) -> Ints:
    """Their edges: about `count` of them, or fewer where they would be narrower than one rank."""
    if in_doubt is None or 2 * count > ranks:
        return np.unique(ints(np.round(np.linspace(0, ranks, count + 1))))
    shares = np.arange(ranks + 1) / ranks
    focused = ndtr((ndtri(shares) - ndtri(np.clip(in_doubt, 0.01, 0.995))) / _FOCUS_WIDTH)
    strata_below = (1 - _FOCUS_SHARE) * shares + _FOCUS_SHARE * focused
    return np.unique(ints(np.round(ranks * np.interp(np.linspace(0, 1, count + 1), strata_below, shares))))
