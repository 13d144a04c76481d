"""Turns a text file into rows, whatever its encoding, line ends and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from solver.reading.cells.stamps import kind_of
from solver.reading.findings import Findings, UnreadableError
from solver.reading.options import ReadOptions

Row = tuple[int, list[str]]
"""A row's number, from 1, and its cells without the spaces around them."""

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "compressed with gzip",
}
SAMPLE_CHARACTERS = 200_000
MAX_LINE_CHARACTERS = 1_000_000
FALLBACK = "shiftcast-cp1252"
INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\x1a\u200b\u200e\u200f\ufeff\ud800-\udfff]")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# One handler reads both a Windows file and a UTF-8 file with a stray Windows letter in it.
codecs.register_error(FALLBACK, _as_cp1252)


def text_rows(file: BinaryIO, options: ReadOptions, findings: Findings) -> Iterator[Row]:
    head = file.read(2000)
    for start, what in OTHER_FORMATS.items():
        if head.startswith(start):
            raise UnreadableError(f"The file is {what}. Save it as CSV, or as XLSX without a password.")
    encoding = options.encoding or _marked_encoding(head) or "utf-8"
    errors = "strict"
    findings.read_as["encoding"] = encoding
    if encoding == "utf-8" and not options.encoding and not _is_utf8(file):
        errors, findings.read_as["encoding"] = FALLBACK, "cp1252"
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors)
    try:
        sample = INVISIBLE.sub("", text.read(SAMPLE_CHARACTERS))
        if not sample.strip():
            raise UnreadableError("The file is empty. Send a CSV, text or XLSX file of past calls.")
        separator = findings.read_as["separator"] = options.separator or _separator(sample)
        # Asterisk quotes nothing, so a quotation mark in its log is just a letter.
        quoted = "|ENTERQUEUE|" not in sample
        text.seek(0)
        lines, mark = _lines(text), SEPARATORS[separator]
        # In columns that are lined up, a single space stands within a cell.
        if mark == " " and all(
            re.search(r"\S  +\S", line) for line in sample.splitlines()[:300][-3:-1] or [""]
        ):
            lines, mark = (re.sub("  +", "\t", line.strip(" ")) for line in lines), "\t"
        yield from _rows(lines, mark, quoted)
    except UnicodeError:
        raise UnreadableError(
            f"The file is not valid {encoding} text. Save it as UTF-8, or name its `encoding`."
        ) from None
    finally:
        if not file.closed:
            text.detach()  # The file is the caller's to close.


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: every other byte of a digit or Latin letter is zero.
    even, odd = data[::2], data[1::2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _is_utf8(file: BinaryIO) -> bool:
    file.seek(0)
    chunks = iter(lambda: file.read(2**20), b"")
    try:
        for _ in codecs.iterdecode(chunks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _separator(sample: str) -> str:
    """The one that parts the most lines evenly. Commas and spaces also stand within cells, so come last."""
    lines = [re.sub(r'"[^"]*"', '""', line) for line in sample.split("\n", 300)[:300] if line.strip()]
    for name, mark in SEPARATORS.items():
        if lines and lines[0].lower().strip() == f"sep={mark}".strip():
            return name
    scores = {}
    for name, mark in list(SEPARATORS.items())[:-1]:
        widths = Counter(line.count(mark) for line in lines if mark in line)
        scores[name] = widths.total() + max(widths.values(), default=0) / 2
    best = max(scores.values())
    if best < len(lines) / 3 or not best:
        only_stamps = all(kind_of(line.strip()) for line in lines[len(lines) // 2 :][:3])
        return "comma" if only_stamps else "space"
    return next(name for name, score in scores.items() if score >= 0.7 * best)


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    while line := text.readline(MAX_LINE_CHARACTERS):
        if len(line) == MAX_LINE_CHARACTERS:
            raise UnreadableError("A line has a million characters or more. Send a table, with a row a line.")
        yield line if line.isascii() and line[:-1].isprintable() else INVISIBLE.sub("", line)


def _rows(lines: Iterator[str], mark: str, quoted: bool) -> Iterator[Row]:
    quoting = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True, quoting=quoting)  # type: ignore[arg-type]
    number = line = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > line + 1:
                _check_quotes(number, cells, mark)
            line = reader.line_num
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield number, cells
    except csv.Error:
        raise _open_quote(number + 1) from None


def _check_quotes(number: int, cells: list[str], mark: str) -> None:
    """A cell may hold a line break, but one that holds whole rows has swallowed them."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            if line.count(mark) >= max(len(cells) - 1, 1) and re.search(r"\d[:/.-]\d\d|\d{8}", line):
                raise _open_quote(number)


def _open_quote(number: int) -> UnreadableError:
    return UnreadableError(f"Row {number} has a quotation mark that is not closed. Close or remove it.")
