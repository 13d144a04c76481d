"""Reads a history file."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from solver.problem.faults import refuse
from solver.problem.history import History
from solver.problem.result import Caution
from solver.reading.counts.gaps import report_closed_days, with_gaps
from solver.reading.counts.interval_counts import Counts
from solver.reading.counts.tally import coarsened, tally
from solver.reading.files.text import MAX_LINE_CHARACTERS, text_rows
from solver.reading.findings import Findings, UnreadableError
from solver.reading.limits import DEFAULT_LIMITS, ReadLimits, within
from solver.reading.options import ReadOptions
from solver.reading.precedent import NO_PRECEDENT, Precedent
from solver.reading.records.daylight import report_clock_changes
from solver.reading.summary import Contents, ReadAs, Summary
from solver.reading.tables import read_table, read_workbook

ONE_LINE = (
    "The file has no line breaks, so it is not a table with a row a line. With curl, send it as "
    "--data-binary @FILE: -d strips the line breaks, and without the @ only the name is sent."
)


@dataclass(frozen=True)
class Reading:
    summary: Summary
    counts: Counts

    @property
    def warnings(self) -> list[Caution]:
        return self.summary.warnings

    def history(self, queues: Sequence[str] | None = None) -> History:
        return self.counts.history(queues)


def read_history(
    data: bytes | BinaryIO,
    options: ReadOptions,
    limits: ReadLimits = DEFAULT_LIMITS,
    precedent: Precedent = NO_PRECEDENT,
) -> Reading:
    """Reads bytes, or a seekable file. Raises ValidationError for one that cannot be read."""
    file, findings = io.BytesIO(data) if isinstance(data, bytes) else data, Findings(precedent=precedent)
    try:
        with within(limits):
            return _read(file, options, findings)
    except UnreadableError as error:
        is_text = "separator" in findings.read_as
        refuse("", ONE_LINE if is_text and _is_one_line(file) else str(error))


def _is_one_line(file: BinaryIO) -> bool:
    file.seek(0)
    head = file.read(MAX_LINE_CHARACTERS)
    return b"\n" not in head and b"\r" not in head


def _read(file: BinaryIO, options: ReadOptions, findings: Findings) -> Reading:
    file.seek(0)
    is_workbook = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if is_workbook:
        parts = read_workbook(file.read(), options, findings)
    else:
        parts = [read_table(text_rows(file, options, findings), options, findings)]
    counts = with_gaps(tally(parts), parts[0].one_row_a_call, options, findings)
    report_closed_days(counts, findings)
    report_clock_changes(
        counts.dates, np.concatenate([part.seconds for part in parts]), options.timezone, findings
    )
    # The total counts the known parts of a longer interval too.
    contents = dict(Contents.of(counts))
    if options.interval_minutes:
        counts = coarsened(counts, options.interval_minutes)
        contents["interval_minutes"] = counts.interval_minutes
    summary = Summary(**contents, warnings=findings.warnings, read_as=ReadAs(**findings.read_as))
    return Reading(summary, counts)
