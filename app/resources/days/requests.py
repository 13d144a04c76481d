"""The bodies that /v1/days takes."""

import datetime as dt
from typing import Annotated

from pydantic import AfterValidator, Field

from solver.problem import Frozen
from solver.problem.base import Clock, Date, Name, whole
from solver.problem.faults import refuse
from solver.problem.zones import Zone

MAX_CHECKPOINTS = 48


def _near_enough(date: dt.date) -> dt.date:
    if not 2000 <= date.year <= 2199:
        refuse("", f"{date} is out of range. Give a date from 2000 to 2199.")
    return date


class DayRequest(Frozen):
    """A run's plan, and the date on which it is in service."""

    run_id: str
    """A run that has succeeded and has an `update`. The day keeps its own copy."""
    date: Annotated[Date, AfterValidator(_near_enough)]
    """The date of the forecast's first interval on the centre's clock, YYYY-MM-DD."""
    timezone: Annotated[Zone, Field(examples=["Europe/Paris"])]
    """The IANA time zone of the centre's clock."""
    name: Name | None = None
    """A label of your own, shown in lists."""
    grace_seconds: Annotated[int, whole(0, 1800)] = 60
    """How long the update and each checkpoint wait for missing counts, in seconds."""
    checkpoints: Annotated[list[Clock], Field(max_length=MAX_CHECKPOINTS)] = []
    """Times after the run's update, HH:MM, at which what is left of the day is optimised again."""


class CheckpointRequest(Frozen):
    """One more time at which what is left of the day is optimised again."""

    at: Clock
    """When, HH:MM: the start of an interval after the run's update."""
