"""The solver process. It loads the solver once, then works on one job after another.

Each line in is `[kind, packed input]`. Each line out is `["progress", share, stage]` or
`["traceback", text]`, until the job ends with `["succeeded", packed result]` or
`["failed", code, detail]`.
"""

import ctypes
import json
import math
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from app.discovery import modules_named
from app.documents import pack, unpack
from app.jobs.kind import JobKind
from solver.problem import Progress
from solver.problem.faults import SolveError

PR_SET_PDEATHSIG = 1


def main() -> None:
    _live_as_long_as_the_parent()
    with suppress(OSError):  # If the machine runs out of memory, Linux should end this, not the worker.
        Path("/proc/self/oom_score_adj").write_text("1000")
    # Native solvers print banners, so messages get the pipe to themselves and printing goes to the log.
    messages = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    lock = threading.Lock()

    def send(*message: object) -> None:
        with lock:
            print(json.dumps(message), file=messages, flush=True)

    def report(share: float, stage: str) -> None:
        if math.isfinite(share):
            send("progress", min(max(float(share), 0.0), 1.0), stage)

    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_read_requests, args=[requests], daemon=True).start()
    kinds = {module.KIND.name: module.KIND for module in modules_named("job")}
    while True:
        kind, packed_input = json.loads(requests.get())
        send(*_work(kinds[kind], packed_input, report, send))


def _live_as_long_as_the_parent() -> None:
    # A service manager signals the whole group. The parent must hand the job back, not see a crash.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        # Unlike `_read_requests`, this works while native code holds the interpreter's lock.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _read_requests(requests: queue.SimpleQueue[bytes]) -> None:
    with open(0, "rb", closefd=False) as lines:
        for line in lines:
            requests.put(line)
    os._exit(0)


def _work(
    kind: JobKind[Any, Any], packed_input: str, report: Progress, send: Callable[..., None]
) -> tuple[str, ...]:
    try:
        return "succeeded", pack(kind.work(unpack(kind.input_model, packed_input), report))
    except SolveError as error:
        return "failed", error.code, error.detail
    except MemoryError:
        return "failed", "out_of_memory", "The solver ran out of memory. Use fewer scenarios or shifts."
    except Exception as error:
        send("traceback", traceback.format_exc())
        detail = f"The solver stopped with {type(error).__name__}. The worker's log has the cause."
        return "failed", "internal_error", detail


if __name__ == "__main__":
    main()
