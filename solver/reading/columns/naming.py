"""The column that an option names."""

from solver.problem.faults import shown
from solver.reading.cells.words import phrase
from solver.reading.findings import UnreadableError, some


def find_column(name: str, headings: list[str]) -> int | None:
    """By its heading, or its number from 1."""
    for same in (str.strip, phrase):
        for index, heading in enumerate(headings):
            if heading and same(heading) == same(name):
                return index
    if name.isascii() and name.isdigit() and 1 <= int(name) <= len(headings):
        return int(name) - 1
    return None


def named_column(option: str, name: str, headings: list[str]) -> int | None:
    """The column that an option names, or None for `none`."""
    index = find_column(name, headings)
    if index is None and name.lower() != "none":
        raise no_such_column(option, name, headings)
    return index


def no_such_column(option: str, name: str, headings: list[str]) -> UnreadableError:
    there = some(shown(heading) for heading in headings if heading) or "no headings"
    return UnreadableError(
        f"`{option}` is {shown(name)}, but the file has {there}. "
        f"Give a heading, or a number from 1 to {len(headings)}."
    )
