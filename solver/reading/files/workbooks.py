"""Turns the sheets of an XLSX, XLS or ODS workbook into rows of text."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import BinaryIO

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.problem.faults import shown
from solver.reading.files.text import Row
from solver.reading.files.workbook_scans import (
    DAMAGED,
    ZIP_ERRORS,
    ZIP_MARK,
    ErrorCells,
    part_names,
    scan_zipped,
)
from solver.reading.files.xls_scan import XLS_MARK, scan_xls
from solver.reading.findings import Findings, UnreadableError, some
from solver.reading.options import ReadOptions

HALF_SECOND = datetime.timedelta(seconds=0.5)
ERROR = "#N/A"
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass
class Sheet:
    name: str
    workbook: CalamineWorkbook
    errors: ErrorCells

    def rows(self, _: Findings) -> Iterator[Row]:
        with _natively():
            sheet = self.workbook.get_sheet_by_name(self.name)
            if sheet.start is None:
                return
            width = sheet.start[1] + sheet.width
            for number, values in enumerate(sheet.iter_rows(), 1):
                # Rows come from the top of the sheet, but cells only from its first column in use.
                cells = [""] * (width - len(values)) + [_text(each) for each in values]
                for index in self.errors.get(number, ()):
                    cells[index : index + 1] = [ERROR] if index < width else []
                if any(text and text != ERROR for text in cells):
                    yield number, cells


def is_workbook(file: BinaryIO) -> bool:
    file.seek(0)
    mark = file.read(4)
    try:
        if mark != ZIP_MARK:
            return mark == XLS_MARK
        with zipfile.ZipFile(file) as archive:
            return bool(part_names(archive) & WORKBOOK_PARTS)
    except ZIP_ERRORS:
        return False
    finally:
        file.seek(0)


def sheets(data: bytes, options: ReadOptions, findings: Findings) -> Iterator[Sheet]:
    scanned = scan_xls(data) if data.startswith(XLS_MARK) else scan_zipped(data)
    with _natively():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    errors = scanned if isinstance(scanned, dict) else dict(zip(workbook.sheet_names, scanned, strict=False))
    for name in _chosen(workbook, options, findings):
        yield Sheet(name, workbook, errors.get(name, {}))


def _chosen(workbook: CalamineWorkbook, options: ReadOptions, findings: Findings) -> list[str]:
    every = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if options.sheet in (None, "*"):
        names = [each.name for each in every if each.visible == SheetVisibleEnum.Visible]
        if hidden := [shown(each.name) for each in every if each.name not in names]:
            findings.warn("skipped_sheets", f"Hidden sheets were not read: {some(hidden)}. See `sheet`.")
        return names
    names = [each.name for each in every if each.name.casefold() == str(options.sheet).casefold()]
    if not names:
        there = some(shown(each.name) for each in every)
        raise UnreadableError(f"There is no sheet {shown(options.sheet)}. Set `sheet` to one of {there}.")
    return names


@contextmanager
def _natively() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # A panic in Rust is not an Exception.
        raise UnreadableError(DAMAGED) from None


def _text(value: object) -> str:
    """The cell in a spelling that can be read in one way only."""
    match value:
        case str():
            return value.replace("\x00", "").strip()
        case float() if value.is_integer():
            return str(int(value))
        case float():
            return f"{value:.9f}"
        case datetime.date() if value.year < 1910:
            return _text(_since_day_zero(value))
        case datetime.datetime():
            return (value + HALF_SECOND).isoformat(" ", "seconds")
        case datetime.time():
            return _text(datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min)
        case datetime.timedelta():
            minutes, second = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{second:02}"
    return str(value)


def _since_day_zero(value: datetime.date) -> datetime.timedelta:
    """A duration of a day or more that is formatted as a time comes as a date, just after the epoch."""
    moment = (
        value if isinstance(value, datetime.datetime) else datetime.datetime.combine(value, datetime.time())
    )
    if moment.year >= 1904:
        return moment - datetime.datetime(1904, 1, 1)
    # The calendar from 1900 has a 29 February that never was.
    last_day_of_1899 = 30 if moment.year == 1899 or moment >= datetime.datetime(1900, 3, 1) else 31
    return moment - datetime.datetime(1899, 12, last_day_of_1899)
