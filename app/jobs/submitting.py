"""Submitting a job, and answering with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any

from fastapi import Depends
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ConfigDict, Field, create_model
from sqlalchemy.orm import Session

from app.jobs import store
from app.jobs.kind import JobKind
from app.jobs.schemas import JobSummary
from app.jobs.tables import UNFINISHED, Job
from app.jobs.waiting import Waiting
from app.storage import records
from app.storage.database import reading
from app.storage.documents import pack, unpack
from app.web.idempotency.creation import Creating


@dataclass(frozen=True)
class NewJob:
    """A job's input, and what is stored with it."""

    input: BaseModel
    documents: Mapping[str, BaseModel | None] = field(default_factory=dict)
    """By role, such as the `origin` of the input."""
    then: Callable[[Session, Job], None] | None = None
    """Runs in the transaction that stores the job."""


@cache
def answer_model(kind: JobKind[Any, Any]) -> type[JobSummary]:
    result_or_null: Any = kind.result_model | None
    return create_model(
        kind.name.capitalize(),
        __base__=JobSummary,
        __config__=ConfigDict(use_attribute_docstrings=False),  # It has no source, and searching is slow.
        __module__="app.jobs.routing",  # Released clients were generated with this in some classes' names.
        __doc__=f"A {kind.name}, with its result once it has succeeded.",
        result=(result_or_null, Field(description="Null unless `status` is `succeeded`.")),
    )


def present(kind: JobKind[Any, Any], job_id: str) -> JobSummary:
    with reading() as session:
        job = store.find(session, kind, job_id)
        packed = store.document(session, job, "result") if job.status == "succeeded" else None
    return answer_model(kind).of(job, result=packed and unpack(kind.result_model, packed))


def submission_answers(kind: JobKind[Any, Any]) -> dict[str, Any]:
    """The arguments that document a route which submits a job."""
    answer = answer_model(kind)
    return {
        "status_code": 202,
        "response_model": answer,
        "response_description": "Accepted. Read it at `Location` until it has ended.",
        "responses": {200: {"model": answer, "description": "It ended within the time given in `Prefer`."}},
    }


@dataclass
class Submission:
    creation: Creating
    patience: Waiting

    async def submit(
        self, kind: JobKind[Any, Any], name: str | None, prepare: Callable[[], NewJob]
    ) -> JobSummary:
        """`prepare` refuses what can be refused at submission. It is not called for a repeat."""
        job = await run_in_threadpool(self._accept, kind, name, prepare)
        self.creation.request.state.job_id = job.id  # For the log.
        await self.patience.wait_for(job.id)
        current = await run_in_threadpool(present, kind, job.id)
        if self.patience.seconds and current.status not in UNFINISHED:
            self.creation.response.status_code = 200
        return current

    def _accept(self, kind: JobKind[Any, Any], name: str | None, prepare: Callable[[], NewJob]) -> Job:
        prepared = cache(prepare)
        packed: dict[str, str] = {}

        def build() -> Job:
            store.require_room()
            documents = {"input": prepared().input, **prepared().documents}
            packed.update({role: pack(each) for role, each in documents.items() if each is not None})
            return Job(id=records.new_id(kind.name), kind=kind.name, name=name)

        def enqueue(session: Session, job: Job) -> None:
            store.enqueue(session, job, packed)
            if then := prepared().then:
                then(session, job)

        return self.creation.store(Job, build, then=enqueue, collection=kind.path)


Submitting = Annotated[Submission, Depends()]
