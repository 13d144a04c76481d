"""The ways in which a job ends."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Succeeded:
    packed_result: str


@dataclass(frozen=True)
class Failed:
    code: str
    detail: str


@dataclass(frozen=True)
class Cancelled:
    pass


Outcome = Succeeded | Failed | Cancelled
