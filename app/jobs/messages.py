"""What a parent and its child process send each other: pickles, each followed by the files that it holds.

Both ends are this program, so a pickle is safe, and it lets a function travel as its name.
"""

import io
import pickle
import shutil
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO, Any, cast

CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Progressed:
    share: float
    stage: str


@dataclass(frozen=True)
class Traceback:
    text: str


@dataclass(frozen=True)
class Spent:
    """The call has left work running that only the end of the process can stop."""


def send(pipe: IO[bytes], message: object) -> None:
    """An open file anywhere in the message is streamed, so that neither end holds it in memory."""
    files: list[IO[bytes]] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: Any) -> int | None:
            if not (hasattr(item, "read") and hasattr(item, "seek")):
                return None
            files.append(item)
            return int(item.seek(0, io.SEEK_END))

    Pickler(pipe).dump(message)
    for file in files:
        file.seek(0)
        shutil.copyfileobj(file, pipe, CHUNK_BYTES)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Raises EOFError or UnpicklingError if the other end has gone."""
    files: list[tuple[IO[bytes], int]] = []

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, size: Any) -> IO[bytes]:
            copy = cast(IO[bytes], TemporaryFile())  # noqa: SIM115 - It lives as long as the message.
            files.append((copy, size))
            return copy

    message = Unpickler(pipe).load()
    for file, size in files:
        while left := size - file.tell():
            if not file.write(pipe.read(min(left, CHUNK_BYTES))):
                raise EOFError
        file.seek(0)
    return message
