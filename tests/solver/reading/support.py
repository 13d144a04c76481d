"""The samples hold one invented fortnight of calls, in the layouts of several systems."""

import io
from pathlib import Path

import pytest
import xlsxwriter
from pydantic import ValidationError

from solver.problem.faults import faults_from
from solver.reading.options import ReadOptions
from solver.reading.reader import read_history

SAMPLES = Path(__file__).parent / "samples"
READABLE = sorted(path.name for path in SAMPLES.glob("[!.]*") if path.name != "ambiguous_dates.csv")


def sample(name):
    return (SAMPLES / name).read_bytes()


def read(content, **options):
    return read_history(content.encode() if isinstance(content, str) else content, ReadOptions(**options))


def refusal(content, **options):
    with pytest.raises(ValidationError) as caught:
        read(content, **options)
    return faults_from(caught.value.errors(), None)[0].detail


def days(reading, queues=None):
    """`{"2026-03-09 09:00": [calls, ...]}`"""
    return {f"{day.date} {day.start}": day.calls for day in reading.history(queues).days}


def warned(reading, code):
    """The details of the warnings with this code."""
    return " ".join(warning.detail for warning in reading.warnings if warning.code == code)


def lines(*rows):
    return "\n".join(rows) + "\n"


def workbook(sheets, corner=(0, 0), formats=()):
    """An XLSX file from `{name: rows}`. `formats` are the number formats of the first columns."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        styles = {index: book.add_format({"num_format": each}) for index, each in enumerate(formats) if each}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for index, value in enumerate(row):
                    sheet.write(corner[0] + number, corner[1] + index, value, styles.get(index))
    return file.getvalue()
