"""Looks through an XLS workbook for the size of its sheets and their error cells, as `workbook_scans` does.

The formats are Microsoft's [MS-CFB], a small file system, and [MS-XLS], a stream of records within it.
"""

import struct
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.reading.files.workbook_scans import DAMAGED, ErrorCells, check_cells
from solver.reading.findings import UnreadableError

XLS_MARK = b"\xd0\xcf\x11\xe0"
NO_WORKBOOK = "The file is an Office document with a password, or not a workbook. Save it as XLSX or CSV."

LAST_SECTOR = 0xFFFFFFFA
"""Higher numbers mark the end of a chain, or a free sector."""
ENTRY_BYTES, SMALL_SECTOR_BYTES, SMALL_STREAM_BYTES = 128, 64, 4096
END, SHEET, PASSWORD, DIMENSIONS, FORMULA, TRUTH_OR_ERROR, NUMBERS = 0xA, 0x85, 0x2F, 0x200, 0x6, 0x205, 0xBD
CELL_RECORDS = {FORMULA, TRUTH_OR_ERROR, NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6}
MOST_SHEETS = 1000


def scan_xls(data: bytes) -> list[ErrorCells]:
    """The error cells of each sheet, in order. The native reader holds all sheets at once."""
    try:
        stream = _workbook_stream(data)
        starts = []
        for kind, body in _records(stream, 0):
            if kind == PASSWORD:
                raise UnreadableError(NO_WORKBOOK)
            if kind == SHEET:
                starts.append(struct.unpack_from("<I", body)[0])
        if len(starts) > MOST_SHEETS or len(set(starts)) < len(starts):
            raise UnreadableError(DAMAGED)
        sheets = [_scan_sheet(stream, start) for start in starts]
    except (struct.error, LookupError, ValueError):
        raise UnreadableError(DAMAGED) from None
    check_cells(sum(cells for cells, _ in sheets))
    return [errors for _, errors in sheets]


def _scan_sheet(stream: bytes, start: int) -> tuple[int, ErrorCells]:
    errors: ErrorCells = defaultdict(list)
    rows = columns = 0
    for kind, body in _records(stream, start):
        if kind == DIMENSIONS:
            _, claimed_rows, _, claimed_columns = struct.unpack_from(
                "<IIHH" if len(body) >= 14 else "<4H", body
            )
            check_cells(claimed_rows * claimed_columns)
        elif kind in CELL_RECORDS:
            row, column = struct.unpack_from("<HH", body)
            last = struct.unpack("<H", body[-2:])[0] if kind == NUMBERS else column
            rows, columns = max(rows, row + 1), max(columns, last + 1)
            is_failed_formula = kind == FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
            if is_failed_formula or (kind == TRUTH_OR_ERROR and body[7]):
                errors[row + 1].append(column)
    return rows * columns, errors


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    while place < len(stream):
        kind, size = struct.unpack_from("<HH", stream, place)
        if kind == END:
            return
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    shift = struct.unpack_from("<H", data, 30)[0]
    if shift not in (9, 12):
        raise UnreadableError(DAMAGED)
    size = 1 << shift
    body = memoryview(data)[size:]
    directory_start, _, _, small_table_start, _, more_start = struct.unpack_from("<6I", data, 48)
    table_sectors = _numbers(data[76:512])
    for _ in range(len(body) // size):
        if more_start > LAST_SECTOR:
            break
        *more, more_start = _numbers(body[more_start * size :][:size])
        table_sectors += more
    used = [sector for sector in table_sectors if sector <= LAST_SECTOR]
    if len(used) > len(body) // size or more_start <= LAST_SECTOR:
        raise UnreadableError(DAMAGED)
    table = _numbers(b"".join(body[sector * size :][:size] for sector in used))
    directory = _chain(body, table, directory_start, size)
    for place in range(0, len(directory), ENTRY_BYTES):
        name = directory[place : place + 64].decode("utf-16-le", "replace").partition("\x00")[0]
        start, length = struct.unpack_from("<II", directory, place + 116)
        if name.lower() not in ("workbook", "book"):
            continue
        if length >= SMALL_STREAM_BYTES:
            return _chain(body, table, start, size)[:length]
        small_streams = _chain(body, table, struct.unpack_from("<I", directory, 116)[0], size)
        small_table = _numbers(_chain(body, table, small_table_start, size))
        return _chain(memoryview(small_streams), small_table, start, SMALL_SECTOR_BYTES)[:length]
    raise UnreadableError(NO_WORKBOOK)


def _numbers(data: bytes | memoryview) -> list[int]:
    return list(np.frombuffer(data, "<u4").tolist())


def _chain(body: memoryview, table: list[int], sector: int, size: int) -> bytes:
    """The sectors from this one on. The table gives each sector's successor."""
    sectors: list[memoryview] = []
    while sector <= LAST_SECTOR:
        if len(sectors) > len(body) // size:  # It runs in a circle.
            raise UnreadableError(DAMAGED)
        sectors.append(body[sector * size :][:size])
        sector = table[sector]
    return b"".join(sectors)
