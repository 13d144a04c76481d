"""A model's tables as pandas DataFrames."""

from typing import TYPE_CHECKING

from pydantic import BaseModel

from solver.display.extras import optional
from solver.display.tables import Table, tables_of

if TYPE_CHECKING:
    from pandas import DataFrame


def frame(model: BaseModel, table: str | None) -> "DataFrame":
    tables = tables_of(model)
    if table is None:
        return _framed(next(iter(tables.values())))
    if not isinstance(table, str):
        raise TypeError(f"to_frame(): `table` must be a table's name, not {type(table).__name__}.")
    if table not in tables:
        raise ValueError(f"This {type(model).__name__} has no table {table!r}. Use: {', '.join(tables)}.")
    return _framed(tables[table])


def frames(model: BaseModel) -> "dict[str, DataFrame]":
    return {name: _framed(table) for name, table in tables_of(model).items()}


def _framed(table: Table) -> "DataFrame":
    framed: DataFrame = optional("pandas", "A DataFrame").DataFrame(table.rows, columns=table.columns)
    return framed
