"""Imports an invented call log of a million rows, and reports peak memory and time.

    python -m benchmarks.history_import [--rows N]

The import runs in a process of its own, as it does in the server. Its processor time is given as a ratio
to one bare pass of the `csv` module over the same file in that process.
"""

import argparse
import csv
import datetime
import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

MAX_MEGABYTES = 500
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


def measure(path: Path) -> tuple[float, float, float, float]:
    """The calls found, the seconds of the bare pass and of the import, and the peak in megabytes."""
    from app.resources.histories.packing import pack_counts
    from solver.reading.options import ReadOptions
    from solver.reading.reader import read_history

    began = time.process_time()
    with path.open(newline="") as file:
        for _ in csv.reader(file):
            pass
    passed = time.process_time()
    with path.open("rb") as upload:
        reading = read_history(upload, ReadOptions())
    pack_counts(reading.counts)
    imported = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return reading.summary.total_calls, passed - began, imported - passed, peak / 1e6


def main(rows: int = 1_000_000) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "calls.csv"
        write_log(path, rows)
        size = path.stat().st_size / 1e6
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            calls, bare, imported, peak = process.submit(measure, path).result()
    print(f"Call log: {rows:,} rows, {size:.0f} MB, {calls:,} calls found")
    print(f"Peak memory: {peak:.0f} MB (target: under {MAX_MEGABYTES})")
    print(f"Processor time: {imported:.1f} s, {imported / bare:.1f} times a bare csv pass of {bare:.1f} s")
    if calls != rows:
        raise SystemExit("The import lost or added calls.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    main(parser.parse_args().rows)
