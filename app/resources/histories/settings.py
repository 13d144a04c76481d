"""Limits on history files."""

from dataclasses import fields

from pydantic import Field

from app.settings import EnvironmentSettings
from solver.reading.limits import DEFAULT_LIMITS, ReadLimits


class HistorySettings(EnvironmentSettings):
    history_max_upload_mb: float = Field(default=250, gt=0)
    history_max_unpacked_mb: float = Field(default=DEFAULT_LIMITS.max_unpacked_mb, gt=0)
    history_max_sheet_cells: int = Field(default=DEFAULT_LIMITS.max_sheet_cells, ge=1)
    history_max_records: int = Field(default=DEFAULT_LIMITS.max_records, ge=1)
    history_max_span_days: int = Field(default=DEFAULT_LIMITS.max_span_days, ge=1)
    history_max_queues: int = Field(default=DEFAULT_LIMITS.max_queues, ge=1)
    history_max_intervals: int = Field(default=DEFAULT_LIMITS.max_intervals, ge=1)
    history_concurrent_imports: int = Field(default=2, ge=1, le=64)

    @property
    def read_limits(self) -> ReadLimits:
        return ReadLimits(**{each.name: getattr(self, f"history_{each.name}") for each in fields(ReadLimits)})
