"""Upload, list, read and delete histories."""

import hashlib
from functools import cache
from typing import Annotated, BinaryIO

from anyio import CapacityLimiter, to_thread
from fastapi import Query, Request
from pydantic import ValidationError

from app.resources import samples
from app.resources.histories.importing import import_file
from app.resources.histories.settings import HistorySettings
from app.resources.histories.store import load_history
from app.resources.histories.tables import HistoryRecord
from app.resources.histories.upload import received_file
from app.storage import records
from app.storage.database import reading, writing
from app.storage.documents import unpack
from app.web.idempotency.creation import Creating
from app.web.paging import Page, Paging
from app.web.problem_documents import ParameterError
from app.web.routing import PathId, new_router
from solver.problem.faults import faults_from
from solver.problem.history import History
from solver.reading.options import ReadOptions
from solver.reading.summary import Summary

router = new_router("/v1/histories", tag="Histories")


class StoredHistory(Summary, records.Resource):
    """An uploaded history."""


def _invented_file() -> str:
    lines = ["Date,Time,Calls offered,Average handle time"]
    for day in samples.HISTORY["days"]:
        for hour, (calls, seconds) in enumerate(
            zip(day["calls"], day["handle_time_seconds"], strict=True), 8
        ):
            lines.append(f"{day['date']},{hour:02}:00,{calls},{seconds}")
    return "\n".join(lines) + "\n"


_FILE = {"type": "string", "format": "binary", "description": "A CSV, text or XLSX file."}
_BODY = {
    "required": True,
    "content": {
        "text/csv": {
            "schema": {"type": "string"},
            "examples": {"example": {"summary": "Invented calls", "value": _invented_file()}},
        },
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
        },
        "application/octet-stream": {"schema": _FILE},
    },
}


@cache
def _import_places() -> CapacityLimiter:
    """Imports wait here for their turn, so that they never use up the threads of other requests."""
    return CapacityLimiter(HistorySettings.current().history_concurrent_imports)


def _present(record: HistoryRecord) -> StoredHistory:
    return unpack(StoredHistory, record.summary, id=record.id, created_at=record.created_at)


@router.post("", status_code=201, openapi_extra={"requestBody": _BODY})
async def create_history(
    request: Request, options: Annotated[ReadOptions, Query()], creation: Creating
) -> StoredHistory:
    """Upload a CSV, text or XLSX file of interval rows, a day-by-interval grid or a call-by-call log.

    Only interval counts are kept. Check `read_as` and `warnings` in the answer. To pick a file in this
    console, switch the body's type to `multipart/form-data`.
    """

    def store(file: BinaryIO) -> HistoryRecord:
        def build() -> HistoryRecord:
            summary, counts = import_file(file, options)
            return HistoryRecord(id=records.new_id("history"), summary=summary, counts=counts)

        file.seek(0)
        digest = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
        return creation.store(HistoryRecord, build, upload_digest=digest)

    async with received_file(request) as file:
        return _present(await to_thread.run_sync(store, file, limiter=_import_places()))


@router.get("")
def list_histories(page: Paging) -> Page[StoredHistory]:
    """List them, newest first."""
    return page.of(HistoryRecord, _present)


@router.get("/{id}")
def read_history(id: PathId) -> StoredHistory:
    """Read what its upload answered."""
    with reading() as session:
        return _present(records.find(session, HistoryRecord, id))


@router.get("/{id}/counts")
def read_history_counts(
    id: PathId,
    queues: Annotated[list[str] | None, Query(description="The queues to add up; all by default.")] = None,
) -> History:
    """Read its calls and handle times, day by day."""
    try:
        return load_history(id, queues=queues)
    except ValidationError as error:
        raise ParameterError("queues", faults_from(error.errors(), None)[0].detail) from None


@router.delete("/{id}", status_code=204)
def delete_history(id: PathId) -> None:
    """Delete it. Forecasts that were fitted to it stay."""
    with writing() as session:
        session.delete(records.find(session, HistoryRecord, id))
