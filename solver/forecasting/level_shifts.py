"""Finding unusual days and spells, and the days on which the level, or one weekday's, shifted for good."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.forecasting.cleaning import MEDIAN_TO_SD
from solver.forecasting.day_grid import weekday_of

_SHORTEST_LEVEL = 3
_LONGEST_SPELL = 12
_LARGEST_SHARE = 0.15
# Holiday weeks and outages make deep troughs that pass, and incidents make peaks that pass sooner. So a large
# change must last longer than a small one before it is believed.
_LARGE_FALL, _DAYS_OF_A_LARGE_FALL = np.log(0.8), 10
_LARGE_RISE, _DAYS_OF_A_LARGE_RISE = np.log(1.6), 5
_RETURN_WITHIN_DAYS = 70


@dataclass(frozen=True)
class Breaks:
    """Rows of a series."""

    outliers: list[int] = field(default_factory=list)
    shifts: list[int] = field(default_factory=list)
    weekday_shifts: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class _Run:
    """Days that lie above or below the rest together."""

    rows: Ints
    size: float
    of_one_weekday: bool


class _Candidates:
    """Runs of days that may stand apart: each from a start up to a stop, in some order of the days."""

    def __init__(self, order: Ints, bounds: list[tuple[int, int]], precision: Floats) -> None:
        self.order = order
        self.starts, self.stops = ints(bounds).T
        sums = np.pad(precision[np.ix_(order, order)].cumsum(axis=0).cumsum(axis=1), (1, 0))
        inner = sums[self.stops, self.stops] + sums[self.starts, self.starts]
        self.information = inner - 2 * sums[self.starts, self.stops]

    def totals(self, values: Floats) -> Floats:
        sums = np.append(0, np.cumsum(values[self.order]))
        return floats(sums[self.stops] - sums[self.starts])

    def scores(self, pull: Floats) -> Floats:
        """How many standard errors each run lies from the rest."""
        return floats(np.abs(self.totals(pull)) / np.sqrt(self.information.clip(min=1e-4)))

    def rows(self, number: int) -> Ints:
        return self.order[self.starts[number] : self.stops[number]]


def find_breaks(days: Ints, values: Floats, covariance: Floats, noise: Floats, shift_boost: float) -> Breaks:
    """`covariance` is that of the values if nothing breaks, and includes their counting `noise`.

    The evidence for a shift of level is multiplied by `shift_boost`.
    """
    if len(days) < 8:
        return Breaks()
    precision = floats(np.linalg.inv(covariance))
    runs = _clear_runs(days, values, precision, noise, shift_boost)
    lasting = [run for run in runs if not run.of_one_weekday and run.rows[-1] == len(days) - 1]
    breaks, passing = Breaks(), set[int]()
    for run in runs:
        if run.of_one_weekday and len(run.rows) >= _SHORTEST_LEVEL:
            breaks.weekday_shifts.append(int(run.rows[0]))
        elif any(run is each for each in lasting) and _is_believed(run, lasting, days):
            breaks.shifts.append(int(run.rows[0]))
        else:
            passing.update(run.rows.tolist())
    shifted = np.hstack(
        [shift_columns(days, days[breaks.shifts]), weekday_shift_columns(days, days[breaks.weekday_shifts])]
    )
    outliers = _still_unusual(ints(sorted(passing)), values, covariance + shifted @ shifted.T)
    return Breaks(outliers, sorted(breaks.shifts), sorted(breaks.weekday_shifts))


def shift_columns(days: Ints, first_days: Ints) -> Floats:
    return floats(days[:, None] >= first_days)


def weekday_shift_columns(days: Ints, first_days: Ints) -> Floats:
    return floats(shift_columns(days, first_days) * (weekday_of(days)[:, None] == weekday_of(first_days)))


def _clear_runs(
    days: Ints, values: Floats, precision: Floats, noise: Floats, shift_boost: float
) -> list[_Run]:
    """Take out runs one by one, the clearest first, until the rest could be chance."""
    count = len(days)
    in_time = _Candidates(np.arange(count), _spells_and_shifts(count), precision)
    is_shift = (in_time.stops == count) & (in_time.starts <= count - _SHORTEST_LEVEL)
    searches = [in_time]
    if tails := _last_days_of_weekdays(days):
        searches.append(_Candidates(np.argsort(weekday_of(days), kind="stable"), tails, precision))
    # The largest of many chance scores grows with their number.
    threshold = np.sqrt(2 * np.log(count) + 6) * (1 + 4 / count)
    runs: list[_Run] = []
    for _ in range(max(int(_LARGEST_SHARE * count), 1)):
        pull = precision @ values  # How far each day lies from what the others say, times its precision.
        scores = [search.scores(pull) for search in searches]
        needed = threshold * _spread(pull, np.diag(precision), noise)
        if max(each.max() for each in scores) < needed:
            scores[0] *= np.where(is_shift, shift_boost, 1)
        best = int(np.argmax([each.max() for each in scores]))
        if scores[best].max() < needed:
            break
        rows = searches[best].rows(int(scores[best].argmax()))
        removed = precision[rows].sum(axis=0)
        information = max(removed[rows].sum(), 1e-4)
        runs.append(_Run(rows, float(pull[rows].sum() / information), of_one_weekday=best == 1))
        precision = precision - np.outer(removed, removed) / information
        for search in searches:
            search.information -= search.totals(removed) ** 2 / information
    return runs


def _spells_and_shifts(count: int) -> list[tuple[int, int]]:
    """The start and stop of each short run of days, and of each run that lasts to the end."""
    lengths = range(1, min(_LONGEST_SPELL, count // 3) + 1)
    spells = [(start, start + length) for length in lengths for start in range(count - length)]
    return spells + [(start, count) for start in range(_SHORTEST_LEVEL, count)]


def _last_days_of_weekdays(days: Ints) -> list[tuple[int, int]]:
    """With the days sorted by weekday, each run that ends a weekday and has two days in it and before it."""
    edges = np.append(0, np.cumsum(np.bincount(weekday_of(days)))).tolist()
    return [(start, stop) for first, stop in pairwise(edges) for start in range(first + 2, stop - 1)]


def _spread(pull: Floats, information: Floats, noise: Floats) -> float:
    """The covariance may have been fitted with breaks in, so the spread is taken from the ordinary days."""
    left = information > 1e-4
    if not left.any():
        return np.inf
    scores = np.abs(pull[left]) / np.sqrt(information[left])
    by_counting = np.sqrt(np.median(noise * information).clip(0, 1))
    return float(max(MEDIAN_TO_SD * np.median(scores), by_counting))


def _is_believed(run: _Run, lasting: list[_Run], days: Ints) -> bool:
    """Whether a change that has not ended is a new level rather than a spell."""
    first = days[run.rows[0]]
    for earlier in lasting:
        is_recent = 0 < first - days[earlier.rows[0]] <= _RETURN_WITHIN_DAYS
        if is_recent and abs(earlier.size + run.size) < abs(earlier.size) / 2:
            return True  # Back to the old level.
    if len(run.rows) < _SHORTEST_LEVEL:
        return False
    if _LARGE_FALL <= run.size <= _LARGE_RISE:
        return True
    needed = _DAYS_OF_A_LARGE_FALL if run.size < 0 else _DAYS_OF_A_LARGE_RISE
    return bool(days[-1] - first + 1 >= needed and len(run.rows) >= needed / 2)


def _still_unusual(suspects: Ints, values: Floats, covariance: Floats) -> list[int]:
    """A spell may have taken in ordinary days between its odd ones. They are given back."""
    if not len(suspects):
        return []
    rest = np.setdiff1d(np.arange(len(values)), suspects)
    between = covariance[np.ix_(rest, suspects)]
    gains = np.linalg.solve(covariance[np.ix_(rest, rest)], between)
    variances = np.diag(covariance)[suspects] - (gains * between).sum(axis=0)
    is_far = (values[suspects] - values[rest] @ gains) ** 2 > 1.5**2 * variances
    return [int(row) for row in suspects[is_far]]
