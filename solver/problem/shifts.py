"""The shifts that agents may work, their breaks, and limits on their use."""

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, Tag, model_validator

from solver.problem.base import (
    ONE_OR_MANY,
    Agents,
    Clock,
    Day,
    Flag,
    Frozen,
    Minutes,
    Money,
    Name,
    Share,
    in_order,
    whole,
)
from solver.problem.faults import refuse, shown
from solver.problem.forecast import PER_INTERVAL
from solver.problem.limits import MAX_LISTED_SHIFTS, MAX_SHIFTS, MAX_TEMPLATES

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Offset = Annotated[int, whole(0, 1440)]
Seats = Annotated[
    Annotated[Agents, Tag("one")] | Annotated[list[Agents], PER_INTERVAL, Tag("many")], ONE_OR_MANY
]


class Break(Frozen):
    """Time off the phones within a shift: at a fixed point, or in a window for the optimiser to place."""

    name: Name = "break"
    """What the schedule calls it."""
    minutes: Minutes
    """Its length in minutes."""
    after_minutes: Offset
    """When it begins, in minutes after the shift starts. For a window, the earliest it may begin."""
    latest_after_minutes: Offset | None = None
    """The latest it may begin, in minutes after the shift starts. By default the break is fixed."""
    paid: Flag = True
    """Whether a template's wage and an update's prices count this time."""
    min_shift_minutes: Offset = 0
    """Only shifts of at least this many minutes have the break."""

    @model_validator(mode="after")
    def _opens_before_it_closes(self) -> Self:
        in_order(self, "after_minutes", "latest_after_minutes")
        return self

    @property
    def latest(self) -> int:
        return self.latest_after_minutes or self.after_minutes


class _ShiftKind(Frozen):
    name: Name
    """What the schedule calls it."""
    breaks: Annotated[list[Break], Field(max_length=10)] = []
    """Its breaks. Their windows may not overlap."""
    weekdays: Annotated[list[Weekday], Field(min_length=1, max_length=7)] | None = None
    """Offers it on each of these weekdays on which it fits the open hours. A shift belongs to the day on
    which it starts. The forecast needs a `first_date`."""
    part_time: Flag = False
    """Whether its agents count towards `limits.max_part_time_share`."""
    min_agents: Agents = 0
    """The fewest agents on it, each day. For a template: on all its shifts that start on one day."""
    max_agents: Agents | None = None
    """The most agents on it, each day. For a template: on all its shifts that start on one day."""

    def _check(self, shortest: int, longest: int) -> None:
        in_order(self, "min_agents", "max_agents")
        ordered = sorted(enumerate(self.breaks), key=lambda pair: pair[1].after_minutes)
        for number, pause in ordered:
            length = max(shortest, pause.min_shift_minutes)
            if pause.min_shift_minutes > longest:
                refuse(
                    f"/breaks/{number}/min_shift_minutes",
                    f"No shift of {shown(self.name)} lasts {length} minutes. Give {longest} or less.",
                )
            if pause.latest + pause.minutes > length:
                field = "latest_after_minutes" if pause.latest > pause.after_minutes else "after_minutes"
                refuse(
                    f"/breaks/{number}/{field}",
                    f"The break can end {pause.latest + pause.minutes} minutes into {shown(self.name)}, "
                    f"outside a shift of {length} minutes. Move or shorten the break, or give it a "
                    "min_shift_minutes.",
                )
        for (_, first), (number, second) in pairwise(ordered):
            if first.latest + first.minutes > second.after_minutes:
                refuse(
                    f"/breaks/{number}/after_minutes",
                    f"The break can begin {second.after_minutes} minutes into {shown(self.name)}, while the "
                    f"one before can last until {first.latest + first.minutes}. Move them apart.",
                )


class Shift(_ShiftKind):
    """One shift, at one time."""

    start: Clock
    """When it starts, HH:MM."""
    day: Day = 0
    """The calendar day on which it starts, from 0."""
    minutes: Minutes
    """Its length in minutes, breaks included."""
    cost: Money
    """What one agent on it costs."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.weekdays and self.day:
            refuse("/day", f"weekdays already say when it is offered. Remove them, or day {self.day}.")
        self._check(self.minutes, self.minutes)
        return self


class ShiftTemplate(_ShiftKind):
    """A family of shifts: every length in a range, at every start that fits, on every day."""

    min_minutes: Minutes
    """The shortest length in minutes, breaks included."""
    max_minutes: Minutes
    """The longest length in minutes, breaks included."""
    wage_per_hour: Money
    """What one agent costs for a paid hour."""
    length_every_minutes: Minutes | None = None
    """The step between lengths, in minutes. By default the forecast's interval, and `max_minutes` too."""
    start_every_minutes: Minutes | None = None
    """The step between starts, in minutes, counted from the forecast's start. By default the forecast's
    interval."""
    earliest_start: Clock | None = None
    """The earliest start, HH:MM. If no step falls between it and `latest_start`, shifts start just then."""
    latest_start: Clock | None = None
    """The latest start, HH:MM. One before `earliest_start` makes the window run across midnight."""
    max_agents_per_shift: Agents | None = None
    """The most agents on any one of its shifts."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        in_order(self, "min_minutes", "max_minutes")
        self._check(self.min_minutes, self.max_minutes)
        return self


class ShiftLimits(Frozen):
    """Limits on the schedule as a whole."""

    max_agents: Agents | None = None
    """Headcount: the most agents who start a shift on one day, those added by an update included."""
    seats: Seats | None = None
    """The most agents on duty at once, breaks not counted: one number, or one per interval."""
    max_part_time_share: Share | None = None
    """The largest share, 0 to 1, of a day's scheduled agents on shifts marked `part_time`."""
    max_distinct_shifts: Annotated[int, whole(1, MAX_SHIFTS)] | None = None
    """The most different shifts to schedule. The same name, start and length on several days is one."""


class ShiftCatalog(Frozen):
    """The shifts to choose from."""

    shifts: Annotated[list[Shift], Field(max_length=MAX_LISTED_SHIFTS)] = []
    """Shifts listed one by one."""
    templates: Annotated[list[ShiftTemplate], Field(max_length=MAX_TEMPLATES)] = []
    """Families of shifts."""
    limits: ShiftLimits = ShiftLimits()
    """Limits on the schedule as a whole."""

    @model_validator(mode="after")
    def _offers_a_shift(self) -> Self:
        if not self.shifts and not self.templates:
            refuse("/shifts", "The catalog is empty. Give at least one shift or template.")
        kinds: list[_ShiftKind] = [*self.shifts, *self.templates]
        if self.limits.max_part_time_share is not None and not any(kind.part_time for kind in kinds):
            refuse(
                "/limits/max_part_time_share",
                f"A share of {self.limits.max_part_time_share:g} limits nothing, as no shift is part-time. "
                "Set part_time to true on the shifts or templates that are.",
            )
        return self
