"""`Costs` with curves that a model draws itself, so that the priced search can work on any shortfall."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import isotonic_regression

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.shortfall_curves import Curves
from solver.models.blocks.correction import Correction
from solver.models.blocks.costs import BandCosts, Costs
from solver.models.blocks.layout import Decisions

# Corners that bend this little, beside the sharpest, only slow the engines.
_NOISE = 1e-8


@dataclass(frozen=True)
class DrawnCosts(Costs):
    schedule_curves: Curves
    rule_curves: Mapping[Correction, BandCosts]

    @classmethod
    def like(cls, costs: Costs, unchanged: Curves, by_day: Mapping[Correction, Curves]) -> Self:
        """The same pay, with other curves."""
        bands = {day: replace(costs.by_day[day], curves=curves) for day, curves in by_day.items()}
        shared = costs.layout, costs.scenarios, costs.weights, costs.prices, costs.likelihoods, costs.needs
        return cls(*shared, unchanged, bands)

    @classmethod
    def redrawn(cls, costs: Costs, draw: Callable[[Curves], Curves]) -> Self:
        by_day = {day: draw(bands.curves) for day, bands in costs.by_day.items()}
        return cls.like(costs, draw(costs.unchanged), by_day)

    @cached_property
    def unchanged(self) -> Curves:
        return self.schedule_curves

    @cached_property
    def by_day(self) -> dict[Correction, BandCosts]:
        return dict(self.rule_curves)

    @cached_property
    def without_updates(self) -> Self:
        return replace(self, layout=self.layout.without_updates, likelihoods={}, rule_curves={})

    def at_price(self, price: float) -> Self:
        """Convex too, as a program needs them."""
        return self.redrawn(self, lambda curves: convex(curves).times(price))

    def shortfall(self, plan: Decisions) -> float:
        """What the curves add to the plan's pay."""
        total = self.unchanged.at(self.layout.on_duty(plan.schedule))[0, self.settled].sum()
        for day, changes in plan.changes.items():
            total += self.by_day[day].curves.at(np.array([each.staffing for each in changes])).sum()
        return float(total)

    def joined(self, groups: Mapping[Correction, Ints]) -> Self:
        """With a broad band for each group of bands."""
        likelihoods, bands = {}, {}
        for day, group in groups.items():
            likelihoods[day] = self.likelihoods[day].joined(group[:, None] == np.unique(group))
            chances = floats(np.bincount(group, self.by_day[day].chances))
            rising = np.ones(len(chances) - 1, dtype=bool)
            bands[day] = BandCosts(_summed(self.by_day[day].curves, group), chances, rising)
        return replace(self, likelihoods=likelihoods, rule_curves=bands)


def steps_at(levels: Ints, slopes: Floats | float, intervals: Ints) -> Curves:
    """Curves that fall at these slopes until these levels, by band and interval, and are flat from there."""
    base, cells = int(levels.max(initial=0)) + 1, np.arange(levels.size)
    keys, corner = np.unique(np.append(cells * base, cells * base + levels.ravel()), return_inverse=True)
    masses = np.append(np.zeros(levels.size), np.where(levels > 0, slopes, 0))
    return Curves(len(levels), intervals, base, keys, floats(np.bincount(corner, masses, len(keys))))


def convex(curves: Curves) -> Curves:
    """The highest convex curves that are nowhere above these."""
    if not len(bent := np.unique(curves.cell[curves.masses < 0])):
        return curves
    slopes, widths = curves.slope.copy(), np.diff(curves.level, prepend=0)
    for first, last in zip(curves.first[bent].tolist(), curves.last[bent].tolist(), strict=True):
        own = slice(first + 1, last + 1)
        slopes[own] = isotonic_regression(slopes[own], weights=widths[own], increasing=False).x
    masses = np.maximum(slopes - np.append(slopes[1:], 0), 0) * (curves.level > 0)
    kept = (masses > _NOISE * masses.max()) | (curves.level == 0)
    return replace(curves, keys=curves.keys[kept], masses=masses[kept])


def _summed(curves: Curves, group: Ints) -> Curves:
    band, interval = np.divmod(curves.cell, max(len(curves.intervals), 1))
    cell = group[band] * len(curves.intervals) + interval
    keys, corner = np.unique(cell * curves.base + curves.level, return_inverse=True)
    masses = floats(np.bincount(corner, curves.masses))
    return replace(curves, bands=int(group.max()) + 1, keys=ints(keys), masses=masses)
