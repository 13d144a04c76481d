"""Joins what some exports split: headings over two rows, and times over two columns."""

import re
from collections.abc import Iterator

from solver.reading.columns.arrangement import cell
from solver.reading.columns.vocabulary import HOUR, MINUTE, is_word
from solver.reading.files.text import Row


def joined_headings(header: Row, below: list[str]) -> Row | None:
    """The headings with the units or subheadings below them, if that is what the next row holds."""
    number, headings = header
    worded = [text if any(map(str.isalpha, text)) else "" for text in below]
    if below == headings or not any(worded[1:]) or re.search("[0-9]", "".join(below)):
        return None
    return number, [f"{heading} {cell(worded, index)}".strip() for index, heading in enumerate(headings)]


def joined_times(headings: list[str], rows: Iterator[Row], sample: list[Row]) -> Iterator[Row]:
    """Moves a column of minutes into that of hours, and one of AM and PM into the column before it."""
    hour, minute = (
        next((index for index, text in enumerate(headings) if is_word(word, text)), None)
        for word in (HOUR, MINUTE)
    )
    moves = [] if hour is None or minute is None else [(minute, hour, "{}:{:0>2}")]
    for index in range(1, len(headings)):
        if all(cell(cells, index).upper() in ("AM", "PM") for _, cells in sample[:3]):
            moves.append(
                (index, hour if moves and index - 1 == minute and hour is not None else index - 1, "{} {}")
            )
    return _moved(rows, moves) if moves else rows


def _moved(rows: Iterator[Row], moves: list[tuple[int, int, str]]) -> Iterator[Row]:
    for number, cells in rows:
        cells = list(cells)
        for source, target, spelling in moves:
            if cell(cells, source) and re.search("[0-9]$", cell(cells, target)):
                cells[target], cells[source] = spelling.format(cells[target], cells[source]), ""
        yield number, cells
