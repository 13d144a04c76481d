"""The plot of agents on duty against those required."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

from pydantic import BaseModel

from solver.display.extras import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_TICKS = 12
AGENTS_COLOUR, REQUIRED_COLOUR = "#1f5fa8", "#c8641b"


def staffing_plot(model: BaseModel, ax: "Axes | None") -> "Axes":
    intervals = getattr(model, "intervals", None)
    if not intervals or not hasattr(intervals[0], "required_median"):
        raise TypeError(
            f"plot() draws a plan's agents against its requirement, which {type(model).__name__} lacks. "
            "Call it on the Result of solve(), or plot to_frame()."
        )
    axes = _axes(ax)
    agents, low, median, high = (
        [getattr(each, name) for each in intervals]
        for name in ("agents", "required_low", "required_median", "required_high")
    )
    label = "Scheduled, before any update" if getattr(model, "update_policy", None) else "Scheduled"
    axes.stairs(agents, baseline=None, color=AGENTS_COLOUR, linewidth=2, label=label, zorder=3)
    label = "Required" if low == high else "Required on the median day"
    axes.stairs(median, baseline=None, color=REQUIRED_COLOUR, linestyle="--", label=label, zorder=4)
    if low != high:
        label = "Required on 9 days in 10"
        axes.stairs(high, baseline=low, fill=True, color=REQUIRED_COLOUR, alpha=0.18, label=label)

    ticks = _ticks(intervals)
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(xlim=(0, len(intervals)), ylim=(0, None), ylabel="Agents")
    axes.locator_params(axis="y", integer=True)
    axes.grid(alpha=0.25)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    return axes


def _axes(given: Any) -> "Axes":
    if given is None:
        _, given = optional("matplotlib.pyplot", "A plot").subplots(figsize=(10, 4), layout="constrained")
    elif not isinstance(given, optional("matplotlib.axes", "A plot").Axes):
        raise TypeError(f"plot(): `ax` must be matplotlib Axes or None, not {type(given).__name__}.")
    return cast("Axes", given)


def _ticks(intervals: Sequence[Any]) -> dict[int, str]:
    """Labels by interval: days for a long forecast, else times, on the hour where there are enough."""
    numbered = list(enumerate(intervals))
    if intervals[-1].day - intervals[0].day >= 2:
        days = [(number, each) for number, each in numbered[1:] if each.day != intervals[number - 1].day]
        days = [numbered[0], *days] if intervals[0].start < "12:00" else days
        step = 1 if len(days) <= MAX_TICKS else 7
        return {number: _day(each) for number, each in days[::step]}
    hours = [(number, each) for number, each in numbered if each.start.endswith(":00")]
    times = hours if len(intervals) > MAX_TICKS and len(hours) > 2 else numbered
    spans_days = intervals[-1].day != intervals[0].day
    return {
        number: f"{each.start}\n{_day(each)}" if spans_days else each.start
        for number, each in times[:: math.ceil(len(times) / MAX_TICKS)]
    }


def _day(interval: Any) -> str:
    date = getattr(interval, "date", None)
    return f"{date:%a} {date.day} {date:%b}" if date else f"day {interval.day}"
