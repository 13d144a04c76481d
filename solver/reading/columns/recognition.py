"""Which known system a table comes from, and what its profile says about the table."""

import datetime
from collections.abc import Iterator

from solver.reading.cells.numbers import as_whole
from solver.reading.columns.arrangement import RawTable, cell, mostly
from solver.reading.columns.samples import ColumnSample, sample_columns
from solver.reading.files.text import Row
from solver.reading.systems.profile import UNKNOWN, Shape, System, find_heading, known_systems, matches


def recognise(table: RawTable) -> tuple[System, RawTable]:
    """The system, and the table with that system's headings if it has none of its own."""
    systems = known_systems().values()
    if table.header_row is not None:
        return next((each for each in systems if each.recognises(table.headings)), UNKNOWN), table
    columns = sample_columns(table)
    # A sheet may have empty columns on its left.
    widest_margin = next((column.index for column in columns if column.texts), 0)
    for system in systems:
        for margin in range(widest_margin + 1):
            if (shape := system.without_headings) and _has_shape(columns[margin:], shape):
                headings = [""] * margin + shape.headings + [""] * len(columns)
                return system, table.reshaped(table.rows, headings[: len(columns)])
    return UNKNOWN, table


def _has_shape(columns: list[ColumnSample], shape: Shape) -> bool:
    has_more = any(column.texts for column in columns[len(shape.headings) :])
    if len(columns) < shape.fewest_columns or (has_more and not shape.more_columns):
        return False
    named = dict(zip(shape.headings, columns, strict=False))
    return all(
        named[heading].kind == held or mostly(matches(held, text) for text in named[heading].texts)
        for heading, held in shape.holds.items()
    )


def profiled_columns(system: System, headings: list[str]) -> dict[str, int | None]:
    """The column for each role that the profile settles, or None if no column is to have it."""
    found = {role: find_heading(names, headings) for role, names in system.columns.items()}
    return {role: index for role, index in found.items() if index is not None or not system.columns[role]}


def with_day_numbers_as_dates(table: RawTable, system: System) -> RawTable:
    index, day_zero = profiled_columns(system, table.headings).get("date"), system.day_zero
    if index is None or day_zero is None:
        return table

    def rows() -> Iterator[Row]:
        for number, cells in table.rows:
            text = as_whole(cell(cells, index))
            if len(text) == 5 and text.isdecimal():
                cells = [*cells[:index], str(day_zero + datetime.timedelta(int(text))), *cells[index + 1 :]]
            yield number, cells

    return table.reshaped(rows())
