"""Turns the sheets of an XLSX workbook into rows of text, once it is known to be of a safe size."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.problem.faults import shown
from solver.reading.files.text import Row
from solver.reading.findings import Findings, UnreadableError, some
from solver.reading.limits import MEGABYTE, read_limits
from solver.reading.options import ReadOptions

DAMAGED = "The workbook is damaged, or is not XLSX. Open it in a spreadsheet and save it as XLSX or CSV."
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, LookupError)
REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,10})")
HALF_SECOND = datetime.timedelta(seconds=0.5)


def sheets(data: bytes, options: ReadOptions, findings: Findings) -> Iterator[tuple[str, Iterator[Row]]]:
    _check_size(data)
    with _natively():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    every = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if options.sheet in (None, "*"):
        names = [each.name for each in every if each.visible == SheetVisibleEnum.Visible]
        if hidden := [shown(each.name) for each in every if each.name not in names]:
            findings.warn("skipped_sheets", f"Hidden sheets were not read: {some(hidden)}. See `sheet`.")
    else:
        names = [each.name for each in every if each.name.casefold() == str(options.sheet).casefold()]
        if not names:
            there = some(shown(each.name) for each in every)
            raise UnreadableError(f"There is no sheet {shown(options.sheet)}. Set `sheet` to one of {there}.")
    for name in names:
        yield name, _rows(workbook, name)


@contextmanager
def _natively() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # A panic in Rust is not an Exception.
        raise UnreadableError(DAMAGED) from None


def _rows(workbook: CalamineWorkbook, name: str) -> Iterator[Row]:
    with _natively():
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is None:
            return
        for number, values in enumerate(sheet.iter_rows(), 1):
            # Rows come from the top of the sheet, but cells only from its first column in use.
            cells = [""] * (sheet.start[1] + sheet.width - len(values)) + [_text(each) for each in values]
            if any(cells):
                yield number, cells


def _text(value: object) -> str:
    """The cell in a spelling that can be read in one way only."""
    match value:
        case str():
            return value.replace("\x00", "").strip()
        case float() if value.is_integer():
            return str(int(value))
        case float():
            return f"{value:.9f}"
        case datetime.datetime() if value.year > 1904:
            return (value + HALF_SECOND).isoformat(" ", "seconds")
        case datetime.time():
            return _text(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
        case datetime.datetime():  # A duration of a day or more, formatted as a time.
            return _text(value - datetime.datetime(1899, 12, 31))
        case datetime.timedelta():
            minutes, second = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"
    return str(value)


def _check_size(data: bytes) -> None:
    """The native reader allocates the whole rectangle that a sheet's cells span, however few they are."""
    most = read_limits().max_unpacked_mb
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = {name.lower().replace("\\", "/") for name in archive.namelist()}
            if "xl/workbook.xml" not in names or names & {"content.xml", "xl/workbook.bin"}:
                raise UnreadableError("The file is an archive but not XLSX. Send a CSV, text or XLSX file.")
            if sum(part.file_size for part in archive.infolist()) > most * MEGABYTE:
                raise UnreadableError(
                    f"The workbook unpacks to more than {most:g} MB. Save it as CSV, "
                    "or raise SHIFTCAST_HISTORY_MAX_UNPACKED_MB."
                )
            for part in archive.infolist():
                with archive.open(part) as content:
                    _check_part(part.filename.lower(), content)
    except ZIP_ERRORS:
        raise UnreadableError(DAMAGED) from None


def _check_part(name: str, content: IO[bytes]) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = _Extent().meet
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.ParseFile(content)
    except expat.ExpatError:
        if name.endswith(".xml"):  # Pictures and printer settings are no XML.
            raise UnreadableError(DAMAGED) from None


def _refuse_entity(*_: object) -> None:
    raise UnreadableError(DAMAGED)


class _Extent:
    """Follows how far a sheet's values reach. Cells that are only formatted take no room."""

    def __init__(self) -> None:
        self.most = read_limits().max_sheet_cells
        self.row = self.column = self.rows = self.columns = 0

    def meet(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            if place := REFERENCE.fullmatch(attributes.get("r", "")):
                self.column, self.row = _column_number(place[1]), int(place[2])
            elif "r" in attributes:
                raise UnreadableError(DAMAGED)
            else:
                self.column += 1
        elif tag in ("v", "is"):
            self.rows, self.columns = max(self.rows, self.row), max(self.columns, self.column)
            self._check(self.rows * self.columns)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "sst":
            self._check(int(attributes.get("uniqueCount", 0)))

    def _check(self, cells: int) -> None:
        if cells > self.most:
            raise UnreadableError(
                f"A sheet spans more than {self.most:,} cells. Delete any cells far outside the table, "
                "save it as CSV, or raise SHIFTCAST_HISTORY_MAX_SHEET_CELLS."
            )


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))
