"""The bodies that /v1/days takes."""

import datetime as dt
import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from app.days.clock import known_zone
from solver.problem import Frozen
from solver.problem.base import Clock, Name, whole
from solver.problem.faults import refuse, shown

MAX_CHECKPOINTS = 48


def _calendar_date(value: object) -> dt.date:
    text = value if isinstance(value, str) and re.fullmatch(r"2[01]\d\d-\d\d-\d\d", value) else ""
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        refuse("", f"{shown(value)} is not a date from 2000 to 2199. Write it as YYYY-MM-DD.")


CalendarDate = Annotated[dt.date, BeforeValidator(_calendar_date)]


class DayRequest(Frozen):
    """A run's plan, and the date on which it is in service."""

    run_id: str
    """A run that has succeeded and has an `update`. The day keeps its own copy."""
    date: CalendarDate
    """The date of the forecast's first interval on the centre's clock, YYYY-MM-DD."""
    timezone: Annotated[str, Field(max_length=100, examples=["Europe/Paris"]), AfterValidator(known_zone)]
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
