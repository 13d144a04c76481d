"""Keeping a deadline that an engine does not: HiGHS has run on for minutes past its limit."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from solver.engine.budget import Budget

AnswerT = TypeVar("AnswerT")

# An engine that does stop in time needs this long to hand over its best solution.
_GRACE_SECONDS = 0.2


def by_the_deadline(solve: Callable[[], AnswerT], budget: Budget) -> AnswerT | None:
    """The engine's answer, or None if it is late.

    Native code cannot be interrupted, so a late engine is left to end in a thread of its own. The service
    then replaces the whole process, and the command leaves without it.
    """
    answer: Future[AnswerT] = Future()

    def work() -> None:
        try:
            answer.set_result(solve())
        except Exception as error:
            answer.set_exception(error)

    # As a daemon it could end while Python is shutting down, which aborts the process.
    thread = threading.Thread(target=work, name="engine", daemon=False)
    thread.start()
    thread.join(budget.seconds_left + _GRACE_SECONDS)
    return answer.result() if answer.done() else None
