"""The ways in which a job, or any call in a child process, ends."""

from dataclasses import dataclass
from typing import Generic, TypeVar

ValueT = TypeVar("ValueT")


@dataclass(frozen=True)
class Succeeded(Generic[ValueT]):
    value: ValueT


@dataclass(frozen=True)
class Failed:
    code: str
    detail: str


@dataclass(frozen=True)
class Cancelled:
    pass


Outcome = Succeeded[str] | Failed | Cancelled
"""How a job ends. Its value is its packed result."""
