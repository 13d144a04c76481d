"""Timing and memory, measured the same way for every benchmark."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor


def timed(work, repeats=5):
    """The fastest of several runs in seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def in_a_fresh_process(function, *arguments):
    """The function's result, and the peak memory in MB of a process that ran nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, function, *arguments).result()


def _with_peak_memory(function, *arguments):
    result = function(*arguments)
    try:
        # Unlike getrusage, this does not inherit the peak of the process that started us.
        with open("/proc/self/status") as status:
            return result, next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    except OSError:
        return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))
