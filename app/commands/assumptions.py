"""The service, shifts and costs that `shiftcast plan` assumes, as a problem's parts and in words."""

import math
from itertools import groupby
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from solver.problem import FittedForecast, Forecast, Frozen
from solver.problem.base import Clock, Money, Number, Seconds, in_order
from solver.problem.faults import refuse
from solver.problem.limits import MAX_MONEY, MAX_SECONDS
from solver.problem.models import Chance
from solver.problem.service import Loss
from solver.problem.timeline import DAY_MINUTES

CHANCE = 0.9
# As multiples of the wage.
ADDING, RELEASING = 1.2, 0.5
RULES = 5
Hours = Annotated[Number, Field(gt=0, le=24)]
Assumed = tuple[Any, str]
"""A part of a problem, and the same in words."""


class Assumptions(Frozen):
    """Each field is a flag of the command."""

    target: Annotated[Number, Field(ge=0, le=0.999999)]
    within_seconds: Annotated[Number, Field(ge=0, le=MAX_SECONDS)]
    patience_seconds: Seconds | None
    shrinkage: Loss
    min_shift_hours: Hours
    max_shift_hours: Hours
    wage_per_hour: Annotated[Number, Field(gt=0, le=MAX_MONEY / ADDING)]
    chance: Chance | None
    understaffing_cost_per_hour: Money | None
    update_at: Clock | None

    @model_validator(mode="after")
    def _has_shift_lengths(self) -> Self:
        in_order(self, "min_shift_hours", "max_shift_hours")
        return self

    @model_validator(mode="after")
    def _has_one_goal(self) -> Self:
        if self.chance is not None and self.understaffing_cost_per_hour is not None:
            refuse("/chance", "A chance takes the place of --understaffing-cost-per-hour. Give only one.")
        return self

    def parts(self, fitted: FittedForecast) -> dict[str, Assumed]:
        parts = {
            "service": self._service(fitted.fit.patience_seconds),
            "shift_catalog": self._shifts(fitted.forecast),
            "model": self._model(),
        }
        every_day = fitted.forecast.timeline.days > 1
        return parts | ({"update": self._update(every_day)} if self.update_at else {})

    def _service(self, measured_patience: float | None) -> Assumed:
        if self.patience_seconds:
            patience = f"Callers hang up after {self.patience_seconds:g} s on average (--patience-seconds)."
        else:
            patience = "No caller hangs up (--patience-seconds)."
        if measured_patience:
            patience += f" In the history they wait {measured_patience:.0f} s on average before they do."
        return (
            self.model_dump(include={"target", "within_seconds", "patience_seconds", "shrinkage"}),
            f"{self.target * 100:g}% of calls answered within {self.within_seconds:g} s, with "
            f"{self.shrinkage * 100:g}% of paid time off the phones "
            f"(--target, --within-seconds, --shrinkage). {patience}",
        )

    def _shifts(self, forecast: Forecast) -> Assumed:
        """Lengths are fitted to the intervals and to the open hours, so that shifts reach all of those."""
        interval, opened = forecast.interval_minutes, _open_minutes(forecast)
        longest_open = min(max(map(len, opened)), DAY_MINUTES // interval * interval)
        shortest = min(math.ceil(self.min_shift_hours * 60 / interval) * interval, longest_open)
        longest = max(min(int(self.max_shift_hours * 60 // interval) * interval, longest_open), shortest)
        ends = [end for each in opened if len(each) >= shortest for end in (each.start, each.stop - shortest)]
        starts = 30 if 30 % interval == 0 and math.gcd(*ends) % 30 == 0 else interval
        lengths = 60 if 60 % interval == 0 and (longest - shortest) % 60 == 0 else interval
        short_days = [self._whole_of(each, forecast) for each in opened if len(each) < shortest]
        template = {
            "name": "shift",
            "min_minutes": shortest,
            "max_minutes": longest,
            "wage_per_hour": self.wage_per_hour,
            "start_every_minutes": starts,
            "length_every_minutes": lengths,
        }
        return (
            {"templates": [template], "shifts": short_days},
            f"Shifts of {shortest / 60:.3g} to {longest / 60:.3g} hours without breaks, starting every "
            f"{starts} minutes, at {self.wage_per_hour:g} an hour (--min-shift-hours, --max-shift-hours, "
            "--wage-per-hour)." + " Shorter opening hours are one shift." * bool(short_days),
        )

    def _whole_of(self, minutes: range, forecast: Forecast) -> dict[str, object]:
        first = forecast.timeline.steps(minutes.start)
        return {
            "name": "short day",
            "start": forecast.timeline.clock(first),
            "day": forecast.timeline.day(first),
            "minutes": len(minutes),
            "cost": self.wage_per_hour * len(minutes) / 60,
        }

    def _model(self) -> Assumed:
        price = self.understaffing_cost_per_hour
        if price is None:
            chance = CHANCE if self.chance is None else self.chance
            return (
                {"kind": "service_chance", "chance": chance},
                f"The least pay that meets this target on {chance * 100:g}% of days (--chance).",
            )
        return (
            {"kind": "expected_cost", "understaffing_cost_per_hour": price},
            f"The least expected cost, where an agent short costs {price:g} an hour "
            "(--understaffing-cost-per-hour).",
        )

    def _update(self, every_day: bool) -> Assumed:
        add, refund = ADDING * self.wage_per_hour, RELEASING * self.wage_per_hour
        return (
            {
                "at": self.update_at,
                "every_day": every_day,
                "add_cost_per_hour": add,
                "release_refund_per_hour": refund,
                "bands": RULES,
            },
            f"At {self.update_at}{' each day' * every_day} agents can be added at {add:g} an hour, or "
            f"released to save {refund:g} (--update-at).",
        )


def _open_minutes(forecast: Forecast) -> list[range]:
    """Each time for which the centre is open, in minutes after the forecast's start."""
    opened, start = [], 0
    for is_closed, intervals in groupby(forecast.closed):
        end = start + len(list(intervals)) * forecast.interval_minutes
        if not is_closed:
            opened.append(range(start, end))
        start = end
    return opened
