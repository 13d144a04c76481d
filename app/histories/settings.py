"""Limits on history files, set above what real centres bring."""

from pydantic import Field

from app.settings import EnvironmentSettings

MEGABYTE = 1_000_000


class HistorySettings(EnvironmentSettings):
    history_max_upload_mb: float = Field(default=250, gt=0)
    history_max_unpacked_mb: float = Field(default=500, gt=0)
    history_max_sheet_cells: int = Field(default=20_000_000, ge=1)
    history_max_records: int = Field(default=5_000_000, ge=1)
    history_max_span_days: int = Field(default=7_500, ge=1)
    history_max_queues: int = Field(default=2_000, ge=1)
    history_max_intervals: int = Field(default=100_000_000, ge=1)
    history_concurrent_imports: int = Field(default=2, ge=1, le=64)
