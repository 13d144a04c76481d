"""Lists, newest first. A cursor is the last id seen, so a page costs the same at any depth."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

import sqlalchemy as sa
from fastapi import Depends, Query
from pydantic import ConfigDict, Field

from app.storage.database import reading
from app.storage.records import ID_PATTERN, RecordT
from app.web.problem_documents import ParameterError
from solver.problem import Frozen

ItemT = TypeVar("ItemT")


class Page(Frozen, Generic[ItemT]):
    """Part of a list."""

    # pydantic would search for the source of each `Page[...]`, which slows every start by a second.
    model_config = ConfigDict(use_attribute_docstrings=False)

    items: Annotated[list[ItemT], Field(description="The items, newest first.")]
    next_cursor: Annotated[
        str | None, Field(description="Pass this as `cursor` for the next page; null on the last page.")
    ]


@dataclass
class PageRequest:
    limit: Annotated[int, Query(ge=1, le=200, description="The most items to return.")] = 50
    cursor: Annotated[str | None, Query(description="`next_cursor` of the page before.")] = None

    def of(
        self, table: type[RecordT], present: Callable[[RecordT], ItemT], *filters: sa.ColumnElement[bool]
    ) -> Page[ItemT]:
        """This page of a table. Filters need an index on their columns followed by `id`."""
        query = sa.select(table).where(*filters).order_by(table.id.desc()).limit(self.limit + 1)
        if self.cursor:
            if not re.fullmatch(ID_PATTERN, self.cursor):
                remedy = "Pass `next_cursor` of the page before, or leave it out."
                raise ParameterError("cursor", f"{self.cursor!r:.80} is not a cursor. {remedy}")
            query = query.where(table.id < self.cursor)
        with reading() as session:
            rows = session.scalars(query).all()
            shown = rows[: self.limit]
            next_cursor = shown[-1].id if len(rows) > len(shown) else None
            return Page(items=[present(row) for row in shown], next_cursor=next_cursor)


Paging = Annotated[PageRequest, Depends()]
