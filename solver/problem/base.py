"""The frozen base model and the field types that all inputs share."""

import datetime
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Strict

from solver.display import frames, notebook, plots
from solver.display.text import short_repr
from solver.problem.faults import refuse, shown
from solver.problem.limits import MAX_AGENTS, MAX_CALLS, MAX_DAYS, MAX_MONEY, MAX_SECONDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Progress = Callable[[float, str], None]
"""Told the share of a long piece of work that is done, and its stage. Any thread may call it."""


class Frozen(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    def to_frame(self, table: str | None = None) -> "DataFrame":
        """The main table, or one by name, such as `schedule` or `update_policy.rules`. It needs pandas."""
        return frames.frame(self, table)

    def to_frames(self) -> "dict[str, DataFrame]":
        """Every table, by name. It needs pandas."""
        return frames.frames(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw a plan's agents against those required, on `ax` or a new figure. It needs matplotlib."""
        return plots.staffing_plot(self, ax)

    def __repr__(self) -> str:
        return short_repr(self)

    def __str__(self) -> str:
        return short_repr(self)

    def _repr_html_(self) -> str:
        return notebook.html_view(self)


def _whole_if_possible(value: object) -> object:
    # JSON makes no difference between 30 and 30.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _printable(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
        refuse("", f"{shown(text)} holds a control character. Use printable text on one line.")
    return text


def _calendar_date(value: object) -> object:
    # pydantic would also read a number as seconds since 1970.
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            value = datetime.date.fromisoformat(value)
    if not isinstance(value, datetime.date):
        refuse("", f"{shown(value)} is not a date. Write it as YYYY-MM-DD, such as 2026-03-09.")
    return value


def whole(least: int, most: int) -> Any:
    """Field rules for a whole number, which refuse text and true or false."""
    field = Field(strict=True, ge=least, le=most)
    field.metadata.append(BeforeValidator(_whole_if_possible))
    return field


# Keeps the errors of a field that takes one value or a list to the form that was sent.
ONE_OR_MANY = Discriminator(lambda value: "many" if isinstance(value, list | tuple) else "one")
CLOCK_PATTERN = r"^([01][0-9]|2[0-3]):[0-5][0-9]$"

Number = Annotated[float, Strict()]
Flag = Annotated[bool, Strict()]
Share = Annotated[Number, Field(ge=0, le=1)]
Money = Annotated[Number, Field(ge=0, le=MAX_MONEY)]
Calls = Annotated[Number, Field(ge=0, le=MAX_CALLS)]
Buffer = Annotated[Number, Field(ge=-0.9, le=10)]
Seconds = Annotated[Number, Field(ge=0.01, le=MAX_SECONDS)]
Agents = Annotated[int, whole(0, MAX_AGENTS)]
Day = Annotated[int, whole(0, MAX_DAYS + 1)]
Minutes = Annotated[int, whole(1, 1440)]
IntervalMinutes = Annotated[int, whole(1, 240)]
Seed = Annotated[int, whole(0, 2**31 - 1)]
Clock = Annotated[str, Field(pattern=CLOCK_PATTERN, examples=["08:00"])]
Date = Annotated[datetime.date, BeforeValidator(_calendar_date)]
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]


def one_per_interval(pointer: str, values: object, intervals: int) -> None:
    """Refuse a list that does not hold one value for each interval."""
    if isinstance(values, list) and len(values) != intervals:
        refuse(pointer, f"{len(values)} values were given for {intervals} intervals. Give one per interval.")


def in_order(owner: BaseModel, low: str, high: str) -> None:
    """Refuse a lower limit that lies above its upper one."""
    least, most = getattr(owner, low), getattr(owner, high)
    if least is not None and most is not None and least > most:
        refuse(f"/{low}", f"{low} is {least:g}, above {high} of {most:g}. Lower the one or raise the other.")


def exactly_one(owner: BaseModel, first: str, second: str) -> None:
    """Refuse both or neither of two fields that stand for each other."""
    given = [name for name in (first, second) if getattr(owner, name) is not None]
    if not given:
        refuse(f"/{first}", f"Neither {first} nor {second} was given. Give one of them.")
    if len(given) == 2:
        refuse(f"/{second}", f"Both {first} and {second} were given. Give only one of them.")
