"""Turns the centre's clock into instants."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo


def instant(first_date: date, minute: int, zone: ZoneInfo) -> datetime:
    """When the clock first shows a time, given in minutes after the date's midnight.

    A time that the clock skips falls at the moment of the jump, so later times are never earlier.
    """
    wall = datetime.combine(first_date, time()) + timedelta(minutes=minute)
    while True:
        moment = wall.replace(tzinfo=zone).astimezone(UTC)
        if moment.astimezone(zone).replace(tzinfo=None) == wall:
            return moment
        wall += timedelta(minutes=1)
