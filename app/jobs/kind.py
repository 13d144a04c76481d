"""What a resource declares, as `KIND` in its `job.py`, to have jobs of its own. `app.wiring` lists them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from pydantic import BaseModel

from solver.problem import Frozen, Progress
from solver.problem.base import Name

if TYPE_CHECKING:  # Commands share `JobRequest`, and load no database.
    from sqlalchemy.orm import Session

    from app.jobs.tables import Job

InputT = TypeVar("InputT", bound=BaseModel)
ResultT = TypeVar("ResultT", bound=BaseModel)


class JobRequest(Frozen):
    """The base of the body that submits a job."""

    name: Name | None = None
    """A label of your own, shown in lists."""


@dataclass(frozen=True)
class JobKind(Generic[InputT, ResultT]):
    name: str
    """One lower-case word. It is stored with each job and begins its id, so it never changes."""
    path: str
    input_model: type[InputT]
    """All that the work needs: the child process does not read the database."""
    result_model: type[ResultT]
    work: Callable[[InputT, Progress], ResultT]
    """Runs in the child process. It raises `SolveError` to fail for a known reason."""
    at_end: "Callable[[Session, Job], None] | None" = None
    """What follows a job's end. It runs in the transaction that records the end, so exactly once."""
