"""Finds where the table begins, below any titles, and which layout it has."""

from collections.abc import Iterator
from itertools import chain, islice

from solver.reading.cells.numbers import is_number
from solver.reading.cells.stamps import kind_of
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import SAMPLE_ROWS, Arrangement
from solver.reading.columns.asterisk import asterisk_plan
from solver.reading.columns.grids import arrange_grid, grid_labels
from solver.reading.columns.joining import joined_headings, joined_times
from solver.reading.columns.roles import column_plan
from solver.reading.files.text import Row
from solver.reading.findings import Findings, NoTableError, UnreadableError, rows_named
from solver.reading.options import ReadOptions

TITLE_ROWS = 50
MAX_COLUMNS = 8_000


def find_plan(rows: Iterator[Row], options: ReadOptions, findings: Findings) -> Arrangement:
    sample = list(islice(_not_too_wide(rows), SAMPLE_ROWS))
    if plan := asterisk_plan(sample, rows, findings):
        return plan
    scores = [_header_score(sample, index, options) for index in range(min(len(sample), TITLE_ROWS))]
    if any(scores):
        top = max(range(len(scores)), key=lambda index: (scores[index], -index))
        header, body = sample[top], sample[top + 1 :]
    else:
        top = _first_record(sample)
        header, body = None, sample[top:]
    if top:
        skipped = rows_named([number for number, _ in sample[:top]])
        findings.warn("title_rows", f"What stands above the table was not read: {skipped}.")
    if header and (labels := grid_labels(header[1], body)):
        return arrange_grid(header, labels, body, chain(body, rows), options, findings)
    if header and len(body) > 1 and (whole := joined_headings(header, body[0][1])):
        header, body = whole, body[1:]
    rows = joined_times(header[1] if header else [], chain(body, rows), body)
    body = list(islice(rows, len(body)))
    return column_plan(header, body, chain(body, rows), options, findings)


def _not_too_wide(rows: Iterator[Row]) -> Iterator[Row]:
    for number, cells in rows:
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise UnreadableError(f"Row {number} has over {MAX_COLUMNS:,} cells. Give each interval a row.")
        yield number, cells[:MAX_COLUMNS]


def _header_score(sample: list[Row], index: int, options: ReadOptions) -> float:
    """How much a row looks like the headings of the rows below it."""
    cells, below = sample[index][1], sample[index + 1 : index + 6]
    if labels := grid_labels(cells, below):
        return len(labels)
    named = [cell for cell in cells if cell]
    if any(kind_of(cell) or is_number(cell) for cell in named):
        return 0
    records = [row for _, row in below if any(kind_of(cell, numbers_too=True) for cell in row)]
    if not records or len(named) * 2 < sum(map(bool, records[0])):
        return 0
    given = {str(value).casefold() for name, value in options if name.endswith("_column") and value}
    known = sum(_is_known(cell) or cell.casefold() in given for cell in named)
    # Headings in an unknown language still show, by standing right above a row as full as themselves.
    return known + 0.5 * (below[0][1] is records[0] and len(named) >= sum(map(bool, records[0])))


def _is_known(heading: str) -> bool:
    times = (vocabulary.DATE, vocabulary.TIME, vocabulary.START)
    named = vocabulary.measure_of(heading) or vocabulary.label_of(heading)
    return bool(named) or any(vocabulary.mentions(pattern, heading) for pattern in times)


def _first_record(sample: list[Row]) -> int:
    """Without headings, the table begins with the first dated row that is as wide as most are."""
    dated = [
        (index, len(cells))
        for index, (_, cells) in enumerate(sample[:TITLE_ROWS])
        if any(kind_of(cell, numbers_too=len(cell) > 7) in ("date", "stamp") for cell in cells)
    ]
    if not dated:
        raise NoTableError(
            "No rows with dates were found. Send interval rows, a day-by-interval grid or a call log, "
            "with dates that include the year. If it is one, check `separator` and `encoding`."
        )
    usual = dated[len(dated) // 2][1]
    return next(index for index, width in dated if width >= usual)
