"""Keeps a workflow's one step alive until it is done."""

import logging
from collections.abc import Callable

from app.jobs.shutdown import stopping
from app.storage.database import is_outage

LONGEST_PAUSE_SECONDS = 30

logger = logging.getLogger(__name__)


class WorkerStopping(BaseException):
    """Not an `Exception`, so DBOS records nothing and the next worker recovers the workflow."""


def until_done(work: Callable[[], None]) -> None:
    """Outlast a database that is away: DBOS would record the error, and never run the workflow again.

    A worker that is stopping leaves the step to the next, however far it came, so `work` must bear repeating.
    """
    pause = 1
    while not stopping.is_set():
        try:
            work()
            if not stopping.is_set():
                return
        except Exception as error:
            logger.error("The work was interrupted, and will be tried again", exc_info=not is_outage(error))
            stopping.wait(pause)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
    raise WorkerStopping
