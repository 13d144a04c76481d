"""Routers whose bodies are JSON whatever their Content-Type, and whose errors are documented."""

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Body, Path, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute

from app.errors import ProblemDocument
from app.json_input import parse_json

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


class JsonRoute(APIRoute):
    """Reads a declared body with `parse_json`. A route that takes a file reads its `Request` itself."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None or isinstance(self.body_field.field_info, params.Form):
            return handle

        async def handle_json(request: Request) -> Response:
            content = await request.body()
            request.state.json_body = await run_in_threadpool(parse_json, content)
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
