"""What to know before planning on a fitted forecast."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.forecasting.components import Parts
from solver.forecasting.day_grid import WEEKDAYS, dates_of
from solver.problem.fitting import FitRequest
from solver.problem.result import Caution

_ENOUGH_OF_A_WEEKDAY = 4
_FAR_AHEAD_DAYS = 28


def cautions(parts: Parts, request: FitRequest) -> Iterator[Caution]:
    table, name = parts.table, WEEKDAYS[request.date.weekday()]
    own = table.weekdays == request.date.weekday()
    if own.sum() < _ENOUGH_OF_A_WEEKDAY:
        yield Caution(
            code="short_history",
            detail=f"The history is too short to be sure: it has {len(own)} open days before {request.date}, "
            f"{own.sum()} of them on a {name}. The uncertainty is partly assumed. Use four weeks or more.",
        )
    if not own.any():
        yield Caution(
            code="weekday_not_seen",
            detail=f"The history has no {name}, so the hours and calls of its other days stand in.",
        )
    if (ahead := request.date.toordinal() - int(table.days[-1])) > _FAR_AHEAD_DAYS:
        yield Caution(
            code="far_ahead",
            detail=f"{request.date} lies {ahead:,} days after the history ends. The forecast cannot know "
            "what changed since. Fit it again with newer days before you rely on it.",
        )
    if request.date in request.holidays and "holiday" not in parts.level.effects:
        yield Caution(
            code="holiday_not_seen",
            detail=f"{request.date} is a holiday, but the history has no calls on one, so it is forecast as "
            f"an ordinary {name}. List past holidays too, or scale the calls yourself.",
        )
    if len(own) - 1 in parts.level.outliers:
        yield Caution(
            code="last_day_unusual",
            detail=f"The last day, {dates_of(table.days)[-1]}, was unusual and is taken as a one-off. If its "
            "cause lasts, this forecast will be far out.",
        )
    yield from _of_the_hours(parts, request)


def _of_the_hours(parts: Parts, request: FitRequest) -> Iterator[Caution]:
    table, window = parts.table, parts.table.window
    if len(blind := np.flatnonzero(np.isnan(table.calls).all(axis=0))):
        yield Caution(
            code="intervals_not_seen",
            detail=f"No day has a count for {len(blind)} of the intervals, the first at "
            f"{window.clock(int(blind[0]))}. Their calls are a guess.",
        )
    if request.start or request.end:
        return
    days = parts.whole_days.rows(parts.whole_days.weekdays == request.date.weekday()).rows(slice(-8, None))
    days = replace(days, calls=np.nan_to_num(days.calls))
    if len(days.days) and (outside := 1 - days.within(window).totals.sum() / days.totals.sum()) > 0.02:
        yield Caution(
            code="calls_outside_hours",
            detail=f"{outside:.0%} of this weekday's calls came outside {window.clock(0)} to "
            f"{window.clock(window.intervals)}, on few days. Set start and end to include them.",
        )
