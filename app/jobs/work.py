"""A job's work, as its child process does it. This module loads no database."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pydantic import BaseModel, ValidationError

from app.jobs.messages import Progressed
from app.storage.documents import ModelT, pack, unpack
from solver.problem import Progress

_send: ContextVar[Callable[[object], None]] = ContextVar("send_progress")


@contextmanager
def progress_goes_to(send: Callable[[object], None]) -> Iterator[None]:
    token = _send.set(send)
    try:
        yield
    finally:
        _send.reset(token)


def work_on(work: Callable[[ModelT, Progress], BaseModel], model: type[ModelT], packed_input: str) -> str:
    send = _send.get()

    def report(share: float, stage: str) -> None:
        if math.isfinite(share):
            send(Progressed(min(max(float(share), 0.0), 1.0), stage))

    try:
        return pack(work(unpack(model, packed_input), report))
    except ValidationError as error:
        raise RuntimeError("Input that was accepted at submission has been refused.") from error
