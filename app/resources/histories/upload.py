"""Receives a file, as the raw body or as a multipart form, without holding it in memory."""

from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from tempfile import TemporaryFile
from typing import BinaryIO

from fastapi import Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from app.resources.histories.settings import HistorySettings
from app.web.routing import bounded_body
from solver.problem.faults import refuse, shown
from solver.reading.limits import MEGABYTE


@asynccontextmanager
async def received_file(request: Request) -> AsyncIterator[BinaryIO]:
    """The upload, in a temporary file that has no name and so cannot outlive the request."""
    if not request.headers.get("Content-Type", "").lower().startswith("multipart/form-data"):
        with TemporaryFile() as file:
            async for chunk in _bounded_body(request):
                file.write(chunk)
            yield file
        return
    try:
        form = await MultiPartParser(request.headers, _bounded_body(request), max_files=1).parse()
    except (MultiPartException, ValueError, LookupError) as error:
        refuse("", f"The form cannot be read ({str(error)[:100]}). Send one file, in a part named `file`.")
    try:
        parts = form.multi_items()
        for name, value in parts:
            if isinstance(value, str) and value and name != "file":
                refuse("", f"The form has a field {shown(name)}. Give options in the URL's query instead.")
        given = [value for _, value in parts if value]
        if len(given) != 1:
            refuse("", f"The form holds {len(given)} files. Send one, in a part named `file`.")
        if isinstance(given[0], UploadFile):
            yield given[0].file
            return
        with TemporaryFile() as file:
            file.write(given[0].encode())
            yield file
    finally:
        await form.close()


def _bounded_body(request: Request) -> AsyncGenerator[bytes, None]:
    most = HistorySettings.current().history_max_upload_mb
    remedy = "Export fewer days or columns, or raise SHIFTCAST_HISTORY_MAX_UPLOAD_MB."
    return bounded_body(request, most * MEGABYTE, f"The file is larger than {most:g} MB. {remedy}")
