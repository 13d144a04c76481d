"""Turns the centre's clock into instants."""

from datetime import UTC, date, datetime, time, timedelta
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from solver.problem.faults import refuse, shown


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


def known_zone(name: str) -> str:
    zones = _zones()
    if name not in zones.values():
        cities = {key.rpartition("/")[2]: zone for key, zone in zones.items()} | zones
        likely = get_close_matches(name.lower(), cities, n=1, cutoff=0.8)
        remedy = (
            f"Did you mean {cities[likely[0]]}?" if likely else "Give a name such as Europe/Paris or UTC."
        )
        refuse("", f"{shown(name)} is not an IANA time zone. {remedy}")
    return name


@cache
def _zones() -> dict[str, str]:
    # `localtime` would mean another zone on each machine.
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime", "Factory"})}
