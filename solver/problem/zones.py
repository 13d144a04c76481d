"""The names of time zones, as requests give them."""

from difflib import get_close_matches
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field

from solver.problem.faults import refuse, shown


def _known_zone(name: str) -> str:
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


Zone = Annotated[str, Field(max_length=200), AfterValidator(_known_zone)]
