"""The rules for a given schedule. Once it is fixed, each band of each day is a small problem of its own."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Numbers, ints
from solver.demand.shortfall_curves import Curves
from solver.engine import Budget, InfeasibleError, Linear, Program, Search
from solver.engine.days import DayPart
from solver.models.blocks.correction import Change, Correction
from solver.models.blocks.costs import UNREACHED, BandCosts, Costs
from solver.models.blocks.layout import Decisions, Layout, Schedule
from solver.models.blocks.priced_program import corners_for
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.workforce import Workforce
from solver.models.search.choosing import Bother, choose

_CORNERS_PER_CELL = 60
# Neighbouring bands try each other's rules, so each needs less search than a schedule.
_PATIENCE = 0.1


@dataclass(frozen=True)
class Care:
    """How much work goes into a day's rules."""

    bother: Bother
    most_bands: int | None = None
    """Only this many bands get a search of their own. The others choose among those rules."""
    exact: bool = False

    @classmethod
    def full(cls, layout: Layout, is_hard: bool) -> "Care":
        """Exactly the cheapest rules where that is within reach, and else tidy ones that cost little more."""
        bother = Bother.usual if is_hard else Bother.only_for_ties
        return cls(bother(layout.interval_wage), exact=not is_hard)


def with_rules(
    costs: Costs, schedule: Schedule, care: Care, budget: Budget, known: Decisions | None = None
) -> Decisions:
    """A rule for every band of every day, however little time there is. Those `known` may be among them."""
    changes = {
        correction: rules_for(
            costs.layout,
            correction,
            schedule,
            bands,
            care,
            budget,
            known.changes[correction] if known else [],
        )
        for correction, bands in costs.by_day.items()
    }
    return Decisions(schedule, changes)


def rules_for(
    layout: Layout,
    correction: Correction,
    schedule: Schedule,
    bands: BandCosts,
    care: Care,
    budget: Budget,
    known: Sequence[Change] = (),
) -> list[Change]:
    worth_a_search = care.most_bands != 0 and correction.remainders and budget.seconds_left
    found = RuleMaker(layout, correction, schedule).changes(bands, care, budget) if worth_a_search else ()
    nothing = correction.no_change(layout.on_duty(schedule), schedule.breaks)
    return choose(bands, nothing, [*known, *found], care.bother)


class RuleMaker:
    def __init__(self, layout: Layout, correction: Correction, schedule: Schedule) -> None:
        self._program = Program()
        workforce = Workforce(self._program, layout, {correction: 1}, schedule, counts_moves=True)
        self._recourse = workforce.recourses[correction]
        today = layout.day_of_shift == layout.timeline.span_of(correction.effective)
        self._program.stake = float(layout.wages[today] @ schedule.agents[today])

    def within(self, least: Numbers, most: Numbers) -> "RuleMaker":
        """A maker of rules that keep the agents on duty within these limits, by interval."""
        maker, on_duty = copy.copy(self), self._recourse.on_duty
        program = maker._program = self._program.copy()
        program.lower[on_duty] = np.maximum(program.lower[on_duty], least)
        program.upper[on_duty] = np.minimum(program.upper[on_duty], most)
        return maker

    def changes(self, bands: BandCosts, care: Care, budget: Budget) -> Iterator[Change]:
        for band in _spread_out(bands.chances)[: care.most_bands]:
            if not budget.seconds_left:
                return
            with suppress(InfeasibleError):  # Earlier changes may have left a limit beyond reach.
                yield from self._best_changes(
                    bands.curves.of_bands(ints([band])).times(1 / bands.chances[band]), care, budget
                )

    def _best_changes(self, curves: Curves, care: Care, budget: Budget) -> Iterator[Change]:
        budget = replace(budget, gap=0 if care.exact else min(budget.gap, 1e-4), engine="auto", effort=1)
        part, is_exact = self._part(curves, care.bother, None)
        search = Search(part.program, budget)
        search.relax()
        if not is_exact and search.relaxed:
            part, _ = self._part(
                curves, care.bother, part.whole(search.relaxed.values)[self._recourse.on_duty]
            )
            search = Search(part.program, budget)
            search.relax()
        search.round()
        search.improve(_PATIENCE)
        if care.exact:
            search.finish()
        if search.best:
            yield self._recourse.read(part.whole(search.best.values), 0)

    def _part(self, curves: Curves, bother: Bother, near: Floats | None) -> tuple[DayPart, bool]:
        """The program without the schedule's variables, and whether it has every corner of the curves."""
        program, recourse, certain = self._program.copy(), self._recourse, np.ones(1)
        shortfall = Shortfall(program, recourse.on_duty, curves, corners_for(curves, _CORNERS_PER_CELL, near))
        trouble = recourse.moved_breaks(certain) * bother.per_moved_break + Linear.of(
            recourse.changes, bother.per_agent
        )
        program.minimise(recourse.cost(certain) + shortfall.amount() + trouble)
        return DayPart(program, program.lower, None), shortfall.is_exact


def _spread_out(chances: Floats) -> list[int]:
    """The bands that can happen, in an order of which any beginning covers the likely ones evenly."""
    waiting = np.flatnonzero(chances > UNREACHED).tolist()
    order = [waiting.pop(int(chances[waiting].argmax()))]
    while waiting:
        distance = np.abs(np.subtract.outer(waiting, order)).min(axis=1)
        order.append(waiting.pop(int((distance * np.sqrt(chances[waiting])).argmax())))
    return order
