"""The choice of queues, for requests that name a stored history."""

from typing import Annotated

from pydantic import Field

from solver.problem import Frozen
from solver.problem.base import Name


class QueueChoice(Frozen):
    queues: Annotated[list[Name], Field(min_length=1, max_length=1000)] | None = None
    """The queues of the history whose calls are added up. By default all."""
