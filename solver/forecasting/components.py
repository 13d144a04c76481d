"""The fitted parts of a forecast, from which it is written out and explained."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Mask, floats
from solver.forecasting.calendar import Calendar
from solver.forecasting.day_grid import Table
from solver.forecasting.level import Level
from solver.forecasting.profile import Profile
from solver.forecasting.shape import Shape


@dataclass(frozen=True)
class Parts:
    whole_days: Table
    table: Table
    """The open days, within the hours of the forecast and without the spoilt counts."""
    spoilt: Mask
    calendar: Calendar
    profile: Profile
    level: Level
    shape: Shape

    @property
    def calls(self) -> Floats:
        return floats(self.level.calls * self.profile.shares[-1])

    @property
    def day_sd(self) -> float:
        return float(np.sqrt(np.expm1(self.level.log_sd**2)))
