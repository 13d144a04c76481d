"""Imports an invented call log of a million rows, and reports peak memory and time.

    python -m benchmarks.history_import [--rows N] [--format csv|xlsx|gz]

The import runs in a process of its own, as it does in the server. Its processor time is given as a ratio
to one bare pass of the `csv` module over the log as CSV in that process.
"""

import argparse
import csv
import datetime
import gzip
import multiprocessing
import random
import resource
import shutil
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

DAYS, QUEUES = 365, 12


def write_log(path: Path, rows: int) -> None:
    rng = random.Random(0)
    opening = datetime.datetime(2025, 1, 1, 7)
    with path.open("w") as file:
        file.write("Call ID,Start Time,Queue,Caller,Agent,Result,Talk Time,Wrap Time\n")
        for _ in range(rows):
            start = opening + datetime.timedelta(rng.randrange(DAYS), rng.triangular(0, 14 * 3600, 4 * 3600))
            minutes, seconds = divmod(1 + int(rng.expovariate(1 / 270)), 60)
            file.write(
                f"{rng.getrandbits(128):032x},{start:%m/%d/%Y %I:%M:%S %p},Queue {rng.randrange(QUEUES)},"
                f"+1555{rng.randrange(10**7):07},Agent {rng.randrange(300)},Answered,"
                f"{minutes}:{seconds:02},{rng.randrange(60)}\n"
            )


def saved_as(path: Path, ending: str) -> Path:
    copy = path.with_suffix(f".{ending}")
    if ending == "gz":
        with path.open("rb") as source, gzip.open(copy, "wb", compresslevel=1) as packed:
            shutil.copyfileobj(source, packed)
    elif ending == "xlsx":
        with path.open(newline="") as file, xlsxwriter.Workbook(copy) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(csv.reader(file)):
                sheet.write_row(number, 0, row)
    return copy


def measure(path: Path, copy: Path) -> tuple[float, float, float, float]:
    """The calls found, the seconds of the bare pass and of the import, and the peak in megabytes."""
    from app.resources.histories.packing import pack_counts
    from solver.reading.options import ReadOptions
    from solver.reading.reader import read_history

    began = time.process_time()
    with path.open(newline="") as file:
        for _ in csv.reader(file):
            pass
    passed = time.process_time()
    with copy.open("rb") as upload:
        reading = read_history(upload, ReadOptions())
    pack_counts(reading.counts)
    imported = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return reading.summary.total_calls, passed - began, imported - passed, peak / 1e6


def main(rows: int = 1_000_000, ending: str = "csv") -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "calls.csv"
        write_log(path, rows)
        # Writing a workbook takes more memory than reading it, which a later process would inherit.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            copy = process.submit(saved_as, path, ending).result()
        size = copy.stat().st_size / 1e6
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            calls, bare, imported, peak = process.submit(measure, path, copy).result()
    print(f"Call log: {rows:,} rows, {size:.0f} MB as {ending}, {calls:,} calls found")
    print(f"Peak memory: {peak:.0f} MB")
    print(f"Processor time: {imported:.1f} s, {imported / bare:.1f} times a bare csv pass of {bare:.1f} s")
    if calls != rows:
        raise SystemExit("The import lost or added calls.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--format", choices=["csv", "xlsx", "gz"], default="csv")
    arguments = parser.parse_args()
    main(arguments.rows, arguments.format)
