"""Writes rows as the smallest files of each format. A cell is text, a number, a duration or `ERROR`."""

import io
import struct
import zipfile
from datetime import timedelta
from xml.sax.saxutils import escape

import xlsxwriter

ERROR = object()
DAY = timedelta(days=1)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def cells(rows):
    return ((row, column, value) for row, values in enumerate(rows) for column, value in enumerate(values))


def xlsx(rows, from_1904=False):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "date_1904": from_1904}) as book:
        book.add_worksheet("Notes")
        sheet, as_time = book.add_worksheet("Calls"), book.add_format({"num_format": "h:mm:ss"})
        for row, column, value in cells(rows):
            if value is ERROR:
                sheet.write_formula(row + 1, column + 1, "=1/0", None, "#DIV/0!")
            elif isinstance(value, timedelta):
                sheet.write(row + 1, column + 1, value / DAY, as_time)
            else:
                sheet.write(row + 1, column + 1, value)
    return file.getvalue()


def ods(rows, from_1904=False, repeats=1):
    """A duration is written as such, so the epoch makes no difference."""

    def cell(value):
        if value is ERROR:
            kind, text = 'table:formula="of:=1/0" office:value-type="float" office:value="0"', "#DIV/0!"
        elif isinstance(value, timedelta):
            hours, seconds = divmod(int(value.total_seconds()), 3600)
            spelt = f"PT{hours}H{seconds // 60:02}M{seconds % 60:02}S"
            kind, text = f'office:value-type="time" office:time-value="{spelt}"', ""
        elif isinstance(value, str):
            kind, text = 'office:value-type="string"', escape(value)
        else:
            kind, text = f'office:value-type="float" office:value="{value}"', value
        return f"<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>"

    row = '<table:table-row table:number-rows-repeated="{}"><table:table-cell/>{}</table:table-row>'
    body = "".join(row.format(repeats, "".join(map(cell, values))) for values in rows)
    margins = row.format(2, "") + body + row.format(1_000_000, "")
    sheet = f'<table:table table:name="Calls">{margins}</table:table>'
    content = f"<office:document-content>{sheet}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def record(kind, layout="", *values, tail=b""):
    body = struct.pack(f"<{layout}", *values) + tail
    return struct.pack("<HH", kind, len(body)) + body


def xls(rows, from_1904=False, far=None):
    def begin(kind):
        return record(0x809, "HH12x", 0x600, kind)

    def cell(row, column, value):
        if value is ERROR:
            return record(0x205, "HHHBB", row, column, 0, 7, 1)
        if isinstance(value, str):
            return record(0x204, "HHHHB", row, column, 0, len(value), 1, tail=value.encode("utf-16-le"))
        is_time = isinstance(value, timedelta)
        return record(0x203, "HHHd", row, column, is_time, value / DAY if is_time else value)

    styles = b"".join(record(0xE0, "HH16x", 0, number_format) for number_format in (0, 21))
    head = begin(5) + record(0x22, "H", from_1904) + styles
    head += record(0x85, "IHBB", len(head) + 17, 0, 1, 0, tail=b"A") + record(0xA)
    sheet = b"".join(cell(*each) for each in [*cells(rows), *([(*far, 1)] if far else [])])
    return compound_file(head + begin(0x10) + sheet + record(0xA))


def compound_file(stream):
    """Sector 0 has the table of sectors, 1 the directory, and the others the stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    stream = stream.ljust(max(4096, -(-len(stream) // 512) * 512), b"\0")
    table = [0xFFFFFFFD, end, *range(3, len(stream) // 512 + 2), end]

    def entry(name, kind, child, start, size):
        text = name.encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", text, len(text) + 2, kind, 1, free, free, child, start, size)

    header = struct.pack(
        "<8s16x5H6x9I",
        bytes.fromhex("d0cf11e0a1b11ae1"),
        62,
        3,
        0xFFFE,
        9,
        6,
        0,
        1,
        1,
        0,
        4096,
        end,
        0,
        end,
        0,
    )
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, len(stream))
    sectors = struct.pack(f"<{len(table)}I", *table).ljust(512, b"\xff")
    return (header + bytes(4)).ljust(512, b"\xff") + sectors + directory.ljust(512, b"\0") + stream
