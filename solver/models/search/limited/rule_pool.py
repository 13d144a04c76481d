"""The rules found so far for one schedule, and the choice among them that just keeps a limit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints, Mask, Numbers, floats, ints
from solver.engine import Budget
from solver.models.blocks.correction import Change, Correction
from solver.models.blocks.costs import BandCosts
from solver.models.blocks.layout import Decisions, Layout
from solver.models.search.choosing import Bother
from solver.models.search.limited.drawn_costs import DrawnCosts, steps_at
from solver.models.search.limited.limit import Floors
from solver.models.search.limited.menu import Menu, Menus
from solver.models.search.rules import Care, RuleMaker

# When only a few bands get a search of their own, they are those at these quantiles.
_FEW_BANDS = (0.08, 0.35, 0.7, 0.92, 0.995)


class RulePool:
    def __init__(self, layout: Layout, floors: Floors, known: Decisions, bother: Bother) -> None:
        self._layout, self._floors, self._bother = layout, floors, bother
        self.schedule, on_duty = known.schedule, layout.on_duty(known.schedule)
        self._changes = {day: [day.no_change(on_duty, self.schedule.breaks)] for day in known.changes}
        self._makers = {day: RuleMaker(layout, day, self.schedule) for day in known.changes if day.remainders}
        for day, changes in known.changes.items():
            for change in changes:
                self._add(day, change)

    def grow(self, priced: DrawnCosts, budget: Budget, every_band: bool) -> None:
        """Add the best rules for these costs."""
        for day, maker in self._makers.items():
            bands = priced.by_day[day]
            chosen = bands.reached if every_band else _few(bands.chances)
            search = _BandSearch(maker, bands, self._floors.by_day[day], Care(self._bother), budget)
            if self._floors.never_falling:
                found = self._ladders(search, day, chosen)
            else:
                found = (change for band in chosen.tolist() for change in search.best(band))
            for change in found:
                self._add(day, change)

    def add_simpler(self, plan: Decisions, budget: Budget) -> None:
        """For each rule that moves breaks, add the one that gives its staffing with the least bother."""
        for day, maker in self._makers.items():
            flat = steps_at(np.zeros_like(self._floors.by_day[day][:1]), 0, np.r_[day.intervals])
            one_band = BandCosts(flat, np.ones(1), np.ones(0, dtype=bool))
            for rule in (each for each in plan.changes[day] if each.moved_breaks):
                same_staffing = maker.within(rule.staffing, rule.staffing)
                for change in same_staffing.changes(one_band, Care(self._bother), budget):
                    self._add(day, change)

    def menus(self, shortfall: DrawnCosts) -> Menus:
        by_day = {
            day: Menu.of(changes, shortfall.by_day[day], self._floors, day, self._bother)
            for day, changes in self._changes.items()
        }
        settled = shortfall.shortfall(Decisions(self.schedule, {}))
        return Menus(self.schedule, by_day, settled)

    def _ladders(self, search: "_BandSearch", day: Correction, bands: Ints) -> Iterator[Change]:
        """Rules of which none has fewer agents than the one before in any interval.

        They lead up and down from changing nothing. A schedule that the planner gave may have the wrong
        shape, so then they also lead from the middle band's best rule.
        """
        unchanged, curves = self._changes[day][0].staffing, search.bands.curves
        gains = (curves.at(unchanged) - curves.at(unchanged + 1)).mean(axis=1)
        is_busy = gains > self._layout.interval_wage * search.bands.chances
        yield from search.ladder(unchanged, bands, np.logical_or.accumulate(is_busy)[bands])
        if self._layout.fixed:
            middle = bands[search.bands.chances[bands].argmax()]
            for change in search.best(middle):
                yield change
                others = bands[bands != middle]
                yield from search.ladder(change.staffing, others, others > middle)

    def _add(self, day: Correction, change: Change) -> None:
        def is_the_same(other: Change) -> bool:
            alike = (other.cost, other.moved_breaks) == (change.cost, change.moved_breaks)
            return alike and np.array_equal(other.staffing, change.staffing)

        if not any(map(is_the_same, self._changes[day])):
            self._changes[day].append(change)


@dataclass(frozen=True)
class _BandSearch:
    maker: RuleMaker
    bands: BandCosts
    floors: Ints
    care: Care
    budget: Budget

    def best(self, band: int, least: Numbers = 0, most: Numbers = np.inf) -> Iterator[Change]:
        """The band's best rule, unless there is none or no time."""
        one = ints([band])
        alone = replace(self.bands, curves=self.bands.curves.of_bands(one), chances=self.bands.chances[one])
        maker = self.maker.within(np.maximum(least, self.floors[band]), most)
        return maker.changes(alone, self.care, self.budget)

    def ladder(self, staffing: Ints, bands: Ints, is_above: Mask) -> Iterator[Change]:
        least = most = staffing
        for band in bands[is_above].tolist():
            for change in self.best(band, least=least):
                least = change.staffing
                yield change
        for band in bands[~is_above][::-1].tolist():
            for change in self.best(band, most=most):
                most = change.staffing
                yield change


def _few(chances: Floats) -> Ints:
    return np.unique(np.searchsorted(np.cumsum(chances) / chances.sum(), floats(_FEW_BANDS)))
