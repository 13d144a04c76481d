"""The service level of every day and interval as a function of the agents scheduled, in one table.

Days that are alike in an interval share a curve. A curve is kept only where it lies between 0 and 1.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, Numbers, floats, ints
from solver.demand.scenarios import Scenarios
from solver.queueing.measures import level_and_abandons

_FLAT = 1e-7
# The thesis's line ends at the first staffing "with service level 1", which Erlang C only approaches.
_FULL_SERVICE = 0.999
# Up to this many kinds of day in each interval get their own curves. With more, like days share one.
_MOST_OWN = 250
_MOST_SHARED, _FEWEST_SHARED = 2_000, 30
# Curves × their width that are worked out in about half a second.
_COMFORTABLE_POINTS = 500_000
_BLOCK = 8


@dataclass(frozen=True)
class ServiceCurves:
    curve_of: Ints
    """By day and interval."""
    first: Ints
    """By curve: the agents that the table's first column stands for."""
    table: Floats
    exact: bool
    """Whether these are the days' own curves, so that no day shares one with a different day."""

    @classmethod
    def of(cls, days: Scenarios, flattering: bool = False) -> Self:
        """Days that share a curve take their mean load, presence and handle time, or else the best."""
        load = days.load[:, 0]
        presence = np.broadcast_to(days.presence[:, 0], load.shape)
        handle = np.broadcast_to(days.handle_seconds[:, 0], load.shape)
        _, one, curve_of = np.unique(
            _alike(days, load, presence, handle), return_index=True, return_inverse=True
        )
        members = curve_of.ravel()
        by_day = (load, presence, handle)
        loads, presences, handles = by_curve = [each.ravel()[one] for each in by_day]
        exact = all((shared[curve_of] == own).all() for shared, own in zip(by_curve, by_day, strict=True))
        if flattering:
            np.minimum.at(loads, members, load.ravel())
            np.maximum.at(presences, members, presence.ravel())
            np.minimum.at(handles, members, handle.ravel())
        elif not exact:
            loads, presences, handles = (
                np.bincount(members, each.ravel()) / np.bincount(members) for each in by_day
            )
        first, table = _tabulate(days, loads, presences, handles)
        return cls(ints(curve_of), first, table, exact)

    def at(self, curves: Ints, agents: Numbers) -> Floats:
        """The service level, on a straight line between whole agents. Arguments broadcast."""
        width = self.table.shape[1]
        column = np.clip(agents - self.first[curves], 0, width - 1)
        if column.dtype.kind == "i":
            return floats(self.table.take(curves * width + column))
        whole = np.minimum(ints(column), width - 2)
        below, above = (self.table.take(curves * width + whole + step) for step in (0, 1))
        return floats(below + (column - whole) * (above - below))

    def reaching(self, level: float) -> Ints:
        """By curve, the fewest agents who give this service level."""
        return ints(np.maximum(self.first + (self.table < level).sum(axis=1), 0))

    def straightened(self) -> Self:
        """Figure 6.4: zero up to the first agents who give any service, then the line from the origin."""
        agents = self.first[:, None] + np.arange(self.table.shape[1])
        line = np.minimum(agents / np.maximum(self.reaching(_FULL_SERVICE), 1)[:, None], 1)
        table = np.where(self.table >= _FULL_SERVICE, 1, np.where(self.table > 1 - _FULL_SERVICE, line, 0))
        return replace(self, table=table, exact=False)


def _alike(days: Scenarios, load: Floats, presence: Floats, handle: Floats) -> Ints:
    """By day and interval, numbers that are the same where one curve will do."""
    widths = _widths(days, (load / presence).mean(axis=0))
    most_own = np.clip(2 * _COMFORTABLE_POINTS / widths.sum(), _FEWEST_SHARED, _MOST_OWN)
    numbers = np.empty(load.shape, dtype=np.int64)
    for interval in range(load.shape[1]):
        own = np.unique(load[:, interval] + 1j * presence[:, interval], return_inverse=True)[1]
        if own.max() >= most_own:
            break
        numbers[:, interval] = interval * load.size + own
    else:
        return numbers
    # Intervals with the same handle time and presence differ only in their load, so they share curves too.
    kinds = np.unique(handle.mean(axis=0) + 1j * presence.mean(axis=0), return_inverse=True)[1]
    most = _COMFORTABLE_POINTS / widths.mean() / (kinds.max() + 1)
    for kind in range(kinds.max() + 1):
        intervals = kinds == kind
        count = int(np.clip(most, _FEWEST_SHARED, min(_MOST_SHARED, _MOST_OWN * intervals.sum())))
        numbers[:, intervals] = kind * 4 * _MOST_SHARED**2 + _bins(
            load[:, intervals], presence[:, intervals], count
        )
    return numbers


def _widths(days: Scenarios, busy_agents: Floats) -> Floats:
    """By interval, about how much work a curve is, in points of Erlang C."""
    points = 5 * np.sqrt(busy_agents) + 10
    if patience := days.service.patience_seconds:
        # Erlang A takes twice as long, and its curve goes on below the load.
        points = 2 * (2 * points - busy_agents * np.expm1(-days.service.within_seconds / patience))
    return floats(points)


def _bins(load: Floats, presence: Floats, most: int) -> Ints:
    """About `most` numbers, by presence and load. Days without calls get 0."""
    kinds = min(len(np.unique(presence)), int(np.sqrt(most / 16)))
    number = _slices(presence, kinds) * most + _slices(np.sqrt(load), most // kinds)
    return ints(np.where(load > 0, number + 1, 0))


def _slices(values: Floats, count: int) -> Ints:
    return ints((values - values.min()) / max(float(np.ptp(values)), 1e-12) * count * (1 - 1e-9))


def _tabulate(days: Scenarios, load: Floats, presence: Floats, handle: Floats) -> tuple[Ints, Floats]:
    """Work outwards from the load, a block of agents at a time, until each curve is flat."""
    service = days.service
    middle = ints(load / presence / service.concurrency)
    sides: list[list[Floats]] = [[], []]
    for blocks, direction, end in zip(sides, (-1, 1), (0, 1), strict=True):
        open_ = np.flatnonzero(load > 0)
        while len(open_) or not blocks:
            steps = len(blocks) * _BLOCK + np.arange(_BLOCK) + end
            agents = np.maximum(middle[open_, None] + direction * steps, 0) * presence[open_, None]
            block = np.where(load[:, None] > 0, np.full(_BLOCK, float(end)), 1)
            block[open_] = level_and_abandons(service, agents, load[open_, None], handle[open_, None])[0]
            blocks.append(block)
            open_ = open_[np.abs(block[open_, -1] - end) > _FLAT]
    below = np.hstack(sides[0])[:, ::-1]
    table = np.hstack([below, *sides[1]])
    return middle - below.shape[1] + 1, np.where(table >= 1 - _FLAT, 1, table)
