"""Receives a file, as the raw body or as a multipart form, without holding it in memory."""

import io
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from tempfile import TemporaryFile
from typing import BinaryIO

from fastapi import Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect

from app.failures import ApiError
from app.histories.settings import MEGABYTE, HistorySettings
from solver.problem.faults import refuse, shown


class UploadTooLargeError(ApiError):
    status = 413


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
        yield given[0].file if isinstance(given[0], UploadFile) else io.BytesIO(given[0].encode())
    finally:
        await form.close()


async def _bounded_body(request: Request) -> AsyncGenerator[bytes, None]:
    most = HistorySettings.current().history_max_upload_mb
    too_large = UploadTooLargeError(
        f"The file is larger than {most:g} MB. Export fewer days or columns, "
        "or raise SHIFTCAST_HISTORY_MAX_UPLOAD_MB."
    )
    declared = request.headers.get("Content-Length", "")
    if declared.isdecimal() and float(declared) > most * MEGABYTE:
        raise too_large
    size = 0
    try:
        async for chunk in request.stream():
            size += len(chunk)
            if size > most * MEGABYTE:
                raise too_large
            yield chunk
    except ClientDisconnect:
        raise ApiError("The upload was broken off. Send the file again.") from None
