"""From a table to its records: when, which queue, how many calls and how long."""

import datetime
from dataclasses import dataclass

import numpy as np

from solver.reading.cells.numbers import number_readings
from solver.reading.cells.stamps import DAY
from solver.reading.counts.interval_counts import Mask, Real, Whole
from solver.reading.findings import Findings, UnreadableError, rows_named
from solver.reading.limits import read_limits
from solver.reading.options import ReadOptions
from solver.reading.records.amounts import or_zero, read_counts
from solver.reading.records.cell_table import Table
from solver.reading.records.duplicates import repeated_calls, repeated_intervals, unnamed_totals
from solver.reading.records.handle_times import read_handle_times
from solver.reading.records.labels import read_queues, wanted_rows
from solver.reading.records.spacing import interval_of
from solver.reading.records.timestamps import Timestamps, read_timestamps


@dataclass
class Records:
    one_row_a_call: bool
    interval_minutes: int
    queue_names: list[str]
    queues: Whole
    seconds: Whole
    """When each call came or each interval began; see `Timestamps`."""
    calls: Real
    handled: Real
    handle_seconds: Real
    wait_seconds: Real
    hang_ups: Real


def read_records(table: Table, options: ReadOptions, findings: Findings) -> Records:
    arrangement = table.arrangement
    timestamps = read_timestamps(table, options, findings)
    counts = {
        role: read_counts(table, role, options)
        for role in ("calls", "handled", "abandoned")
        if role in table.columns
    }
    calls = counts.get("calls", counts.get("handled", np.ones(len(table.numbers))))
    calls = calls + or_zero(counts.get("abandoned", np.zeros(1)))
    names, queues = read_queues(table, findings)
    wanted = wanted_rows(table, options, findings)
    _check_untimed(table, wanted, timestamps, calls, findings)
    _check_total(table, calls[timestamps.timed], findings)
    wanted &= timestamps.timed
    if counts:
        # An empty cell is like a row that is left out. Only a word such as n/a says that a count is lost.
        column = table.columns[next(iter(counts))]
        wanted &= column.spread([text not in ("", "-") for text in column.texts])
    if not (wanted & ~np.isnan(calls)).any():
        raise UnreadableError("No row has a count of inbound calls. Check the export, or the `calls_column`.")
    _check_span(table, wanted, timestamps)
    if arrangement.one_row_a_call:
        wanted &= ~repeated_calls(table, wanted, options, findings)
    else:
        wanted &= ~unnamed_totals(table, wanted, timestamps, calls, findings)
        wanted &= ~repeated_intervals(table, wanted, timestamps, queues, calls, options, findings)
    handled = counts.get("handled", calls)
    handled = or_zero(np.where(np.isnan(handled), calls, handled)) * wanted
    per_call = read_handle_times(table, handled, options, findings)
    handled *= per_call > 0
    minutes = interval_of(table, wanted, timestamps, calls, options, findings.precedent)
    seconds = timestamps.seconds[wanted]
    if arrangement.stamps_are_ends:
        fate = (
            "Calls were counted when they ended"
            if arrangement.one_row_a_call
            else "Each was moved back one interval"
        )
        findings.warn("times_are_ends", f"The file gives end times only. {fate}.")
        seconds = seconds - (0 if arrangement.one_row_a_call else minutes * 60)
    return Records(
        arrangement.one_row_a_call,
        minutes,
        names,
        queues[wanted],
        seconds,
        calls[wanted],
        handled[wanted],
        (handled * per_call)[wanted],
        np.zeros(len(seconds)),
        np.zeros(len(seconds)),
    )


def _check_untimed(
    table: Table, wanted: Mask, timestamps: Timestamps, calls: Real, findings: Findings
) -> None:
    """A row without a time is a subtotal if it has the sum of its day, of its neighbours or of the file."""
    rows = np.flatnonzero(wanted & ~timestamps.timed)
    if not len(rows):
        return
    counted = or_zero(calls) * timestamps.timed
    running = np.cumsum(counted)
    blocks = np.diff(running[rows], prepend=0, append=running[-1])
    days = np.unique(timestamps.seconds // DAY, return_inverse=True)[1]
    sums = (blocks[:-1], blocks[1:], np.bincount(days, counted)[days[rows]], running[-1], 0)
    is_sum = np.any([np.isclose(or_zero(calls[rows]), each) for each in sums], axis=0)
    if table.arrangement.one_row_a_call or not is_sum.all():
        role = "time" if "time" in table.columns else "date"
        row = rows[0 if table.arrangement.one_row_a_call else np.argmin(is_sum)]
        raise table.bad_cell(role, int(row), "has no time of day. Fill it in, or remove the row.")
    findings.warn("total_rows", f"Subtotals without a time were left out: {rows_named(table.numbers[rows])}.")


def _check_total(table: Table, calls: Real, findings: Findings) -> None:
    stated = number_readings(table.totals[0]) if len(table.totals) == 1 else {}
    found = np.nansum(calls)
    # A figure below that of a single row is an average.
    if (
        stated
        and max(stated.values()) > or_zero(calls).max(initial=0)
        and not np.isclose([*stated.values()], found).any()
    ):
        findings.warn(
            "total_differs",
            f"The file's own total is {max(stated.values()):,.10g} calls, but its rows add up to "
            f"{found:,.10g}.",
        )


def _check_span(table: Table, wanted: Mask, timestamps: Timestamps) -> None:
    days = timestamps.seconds[wanted] // DAY
    most = read_limits().max_span_days
    if days.max() - days.min() >= most:
        furthest = np.flatnonzero(wanted)[np.argmax(np.abs(days - np.median(days)))]
        first, last = (datetime.date.fromordinal(int(day)) for day in (days.min(), days.max()))
        raise table.bad_cell(
            "date",
            int(furthest),
            f"makes the history run from {first} to {last}, over {most:,} days. "
            "Mend the date, or raise SHIFTCAST_HISTORY_MAX_SPAN_DAYS.",
        )
