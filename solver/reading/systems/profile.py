"""What a profile can say about a system's export. Whatever it leaves open is judged from the values."""

import datetime
import re
import tomllib
from functools import cache
from importlib import resources
from typing import Literal

from solver.problem.base import Frozen
from solver.reading.cells.words import words
from solver.reading.options import Basis, DurationUnit


def heading_key(heading: str) -> str:
    """`Call ID`, `call_id` and `CALLID` are the same heading."""
    return "".join(words(heading))


def find_heading(names: list[str], headings: list[str]) -> int | None:
    """The column of the first of these names that the table has."""
    keys = [heading_key(heading) for heading in headings]
    return next((keys.index(key) for key in map(heading_key, names) if key in keys), None)


def matches(pattern: str | None, text: str) -> bool:
    return pattern is not None and re.fullmatch(pattern, text, re.IGNORECASE) is not None


class Shape(Frozen):
    """How to know an export that has no headings."""

    headings: list[str]
    """The name of each column, in order."""
    fewest_columns: int
    more_columns: bool = False
    """Whether other columns may follow."""
    holds: dict[str, str]
    """What some of the columns hold: `stamp`, `number`, or a pattern that most of their cells match."""


class LeaveOut(Frozen):
    """Rows that are no offered calls."""

    rows: dict[str, str]
    """A pattern for each heading. A row is left out if all match."""
    warning: Literal["not_inbound", "call_legs"] = "not_inbound"
    if_any_row: dict[str, str] = {}
    """The rule holds only in a file that also has a row like this."""
    unless_all: bool = False
    """Whether the rule is a convention, which a file of only such rows does not follow."""


class System(Frozen):
    name: str
    layout: Literal["intervals", "calls", "calabrio", "asterisk"] | None = None
    recognised_by: list[list[str]] = []
    """A table is this system's if it has all the headings of one of these lists."""
    without_headings: Shape | None = None
    columns: dict[str, list[str]] = {}
    """For a role, the headings that can have it, best first. With an empty list, no column has it."""
    leave_out: list[LeaveOut] = []
    legs: Literal["overlapping", "successive"] | None = None
    """Set if all rows of an `id` are one call. The talk of `successive` legs is always added up."""
    hung_up: str | None = None
    """The pattern of an `outcome` in which the caller gave up."""
    diverted: str | None = None
    """The pattern of an `outcome` in which no agent answered, for another reason."""
    queue_name: list[str] = []
    """The first of these patterns that is found in a queue's cell holds its name, as group 1."""
    day_zero: datetime.date | None = None
    """The day from which dates that are plain numbers count."""
    handle_time_basis: Basis | None = None
    duration_unit: DurationUnit | None = None

    @property
    def names_outcomes(self) -> bool:
        return bool(self.hung_up or self.diverted)

    def recognises(self, headings: list[str]) -> bool:
        keys = set(map(heading_key, headings))
        return any(keys >= set(map(heading_key, needed)) for needed in self.recognised_by)


UNKNOWN = System(name="")


@cache
def known_systems() -> dict[str, System]:
    """By the name of the profile's file, without its ending."""
    files = sorted(resources.files("solver.reading.systems").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml"): System.model_validate(tomllib.loads(file.read_text("utf-8")))
        for file in files
        if file.name.endswith(".toml")
    }
