"""Writes a DataFrame as the CSV file that it stands for, so that one reader serves both."""

import datetime
from typing import Any

import pandas as pd
from pandas.api import types

HISTORY_COLUMNS = ["start", "calls", "handle_time_seconds"]
"""Those of `History.to_frame()`, whose meaning need not be guessed."""


def as_csv(source: "pd.DataFrame | pd.Series[Any]", options: dict[str, Any]) -> tuple[bytes, dict[str, Any]]:
    """The file, and the options to read it with."""
    frame = _with_index_as_columns(source)
    columns = [column.infer_objects() for _, column in frame.items()]
    known: dict[str, Any] = {}
    if zone := next(filter(None, map(_named_zone, columns)), None):
        known["timezone"] = zone
    if any(types.is_float_dtype(column) for column in columns):
        known["decimal_mark"] = "point"
    if list(frame.columns) == HISTORY_COLUMNS:
        known |= {"handle_time_basis": "average", "duration_unit": "seconds"}
    written = pd.DataFrame(dict(enumerate(map(_written, columns))))
    text = written.to_csv(index=False, header=[_heading(label) for label in frame.columns])
    settled = {"encoding": "utf-8", "separator": "comma"}
    return text.encode(errors="replace"), known | options | settled


def _with_index_as_columns(source: "pd.DataFrame | pd.Series[Any]") -> pd.DataFrame:
    """An index that only numbers the rows, or repeats a column, is left out."""
    frame = source.to_frame(source.name or "calls") if isinstance(source, pd.Series) else source
    kept = frame.reset_index(drop=True)
    for level in reversed(range(frame.index.nlevels)):
        values = frame.index.get_level_values(level)
        if values.name is None and types.is_numeric_dtype(values):
            continue
        if values.name is None or values.name not in list(frame.columns):
            is_time = isinstance(values, pd.DatetimeIndex | pd.PeriodIndex)
            label = values.name or ("timestamp" if is_time else "")
            kept.insert(0, label, values, allow_duplicates=True)
    return kept


def _heading(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _named_zone(column: "pd.Series[Any]") -> str | None:
    """Times in a place's zone are on the centre's clock. Times in UTC say nothing of where it is."""
    zone = getattr(column.dtype, "tz", None)
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return None if name in ("UTC", "Etc/UTC") else name


def _written(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.map(lambda period: period.start_time, na_action="ignore")
    if types.is_timedelta64_dtype(column) or types.infer_dtype(column) == "timedelta":
        return column.map(_clocked, na_action="ignore")
    if types.is_float_dtype(column):  # A gap makes whole numbers floats, and an id of 7 is not "7.0".
        return column.map("{:.15g}".format, na_action="ignore")
    return column


def _clocked(duration: datetime.timedelta) -> str:
    """HH:MM:SS, which reads as a duration and as a time of day."""
    minutes, milliseconds = divmod(round(abs(duration.total_seconds()) * 1000), 60_000)
    seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
    return f"{'-' if duration.total_seconds() < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds}"
