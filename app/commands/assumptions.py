"""The service, shifts and costs that `shiftcast plan` assumes, as a problem's parts and in words."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from solver.problem import Forecast, Frozen
from solver.problem.base import Clock, Money, Number, in_order
from solver.problem.limits import MAX_MONEY, MAX_SECONDS
from solver.problem.service import Loss

# As multiples of the wage. At this price an interval is staffed for about nine days in ten.
UNDERSTAFFING, ADDING, RELEASING = 10, 1.2, 0.5
RULES = 5
Hours = Annotated[Number, Field(gt=0, le=24)]
Assumed = tuple[Any, str]
"""A part of a problem, and the same in words."""


class Assumptions(Frozen):
    """Each field is a flag of the command."""

    target: Annotated[Number, Field(ge=0, le=0.999999)]
    within_seconds: Annotated[Number, Field(ge=0, le=MAX_SECONDS)]
    shrinkage: Loss
    min_shift_hours: Hours
    max_shift_hours: Hours
    wage_per_hour: Annotated[Number, Field(gt=0, le=MAX_MONEY / UNDERSTAFFING)]
    understaffing_cost_per_hour: Money | None
    update_at: Clock | None

    @model_validator(mode="after")
    def _has_shift_lengths(self) -> Self:
        in_order(self, "min_shift_hours", "max_shift_hours")
        return self

    def parts(self, forecast: Forecast) -> dict[str, Assumed]:
        parts = {"service": self._service(), "shift_catalog": self._shifts(forecast), "model": self._model()}
        return parts | ({"update": self._update()} if self.update_at else {})

    def _service(self) -> Assumed:
        return (
            {"target": self.target, "within_seconds": self.within_seconds, "shrinkage": self.shrinkage},
            f"{self.target * 100:g}% of calls answered within {self.within_seconds:g} s, with "
            f"{self.shrinkage * 100:g}% of paid time off the phones "
            "(--target, --within-seconds, --shrinkage).",
        )

    def _shifts(self, forecast: Forecast) -> Assumed:
        """Lengths are fitted to the intervals and to the day, so that some shift always exists."""
        interval, day = forecast.interval_minutes, forecast.timeline.minutes
        shortest = min(math.ceil(self.min_shift_hours * 60 / interval) * interval, day)
        longest = max(min(int(self.max_shift_hours * 60 // interval) * interval, day), shortest)
        starts = 30 if 30 % interval == 0 and (day - shortest) % 30 == 0 else interval
        lengths = 60 if 60 % interval == 0 and (longest - shortest) % 60 == 0 else interval
        template = {
            "name": "shift",
            "min_minutes": shortest,
            "max_minutes": longest,
            "wage_per_hour": self.wage_per_hour,
            "start_every_minutes": starts,
            "length_every_minutes": lengths,
        }
        return (
            {"templates": [template]},
            f"Shifts of {shortest / 60:.3g} to {longest / 60:.3g} hours without breaks, starting every "
            f"{starts} minutes, at {self.wage_per_hour:g} an hour (--min-shift-hours, --max-shift-hours, "
            "--wage-per-hour).",
        )

    def _model(self) -> Assumed:
        price = self.understaffing_cost_per_hour
        price = UNDERSTAFFING * self.wage_per_hour if price is None else price
        return (
            {"kind": "expected_cost", "understaffing_cost_per_hour": price},
            f"The least expected cost, where an agent short costs {price:g} an hour "
            "(--understaffing-cost-per-hour).",
        )

    def _update(self) -> Assumed:
        add, refund = ADDING * self.wage_per_hour, RELEASING * self.wage_per_hour
        return (
            {
                "at": self.update_at,
                "add_cost_per_hour": add,
                "release_refund_per_hour": refund,
                "bands": RULES,
            },
            f"At {self.update_at} agents can be added at {add:g} an hour, or released to save {refund:g} "
            "(--update-at).",
        )
