"""Routers whose bodies are JSON whatever their Content-Type, and whose errors are documented."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Body, Path, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from pydantic import TypeAdapter, ValidationError

from app.errors import ProblemDocument
from app.failures import TooLargeError
from app.json_input import parse_json
from app.settings import Settings
from solver.problem.faults import refuse

MAX_LISTED_FAULTS = 50_000

PathId = Annotated[str, Path(description="The `id` that was given when the resource was created.")]


class _ParsedRequest(Request):
    """A request whose body has been read and parsed, and is labelled as JSON."""

    def __init__(self, original: Request, content: bytes) -> None:
        headers = [header for header in original.scope["headers"] if header[0] != b"content-type"]
        original.scope["headers"] = [*headers, (b"content-type", b"application/json")]
        super().__init__(original.scope, original.receive)
        self._content = content

    async def body(self) -> bytes:
        return self._content

    async def json(self) -> Any:
        return self.state.json_body


async def _read_body(request: Request) -> bytes:
    """The body, or a 413 as soon as it is declared or seen to be too large."""
    limit = Settings.current().max_body_bytes
    too_large = TooLargeError(
        f"The body is larger than {limit:,} bytes. Send less, or raise SHIFTCAST_MAX_BODY_BYTES."
    )
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > limit:
            raise too_large
    return bytes(content)


def _parse(content: bytes, model: Any) -> Any:
    data = parse_json(content)
    if len(content) > MAX_LISTED_FAULTS:
        # FastAPI lists every fault, at a kilobyte each. Counting them first costs far less.
        try:
            TypeAdapter(model).validate_python(data)
        except ValidationError as error:
            if (count := error.error_count()) > MAX_LISTED_FAULTS:
                refuse(
                    "", f"The request has {count:,} faults. Send it with shorter lists to see what they are."
                )
    return data


class JsonRoute(APIRoute):
    """Reads a declared body with `parse_json`. A route that takes a file reads its `Request` itself."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None or isinstance(self.body_field.field_info, params.Form):
            return handle
        model = self.body_field.field_info.annotation

        async def handle_json(request: Request) -> Response:
            content = await _read_body(request)
            request.state.json_body = await run_in_threadpool(_parse, content, model)
            return await handle(_ParsedRequest(request, content))

        return handle_json


def new_router(prefix: str, tag: str) -> APIRouter:
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=JsonRoute,
        generate_unique_id_function=lambda route: route.name,
        responses={
            "4XX": {"model": ProblemDocument, "description": "Refused; `detail` says why."},
            "5XX": {"model": ProblemDocument, "description": "Not available, or failed."},
        },
    )


def example(value: dict[str, Any]) -> Any:
    """Prefills the console: `body: Annotated[Model, example({...})]`."""
    return Body(openapi_examples={"example": {"summary": "Example", "value": value}})
