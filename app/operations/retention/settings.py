"""How long things are kept."""

from pydantic import Field

from app.settings import EnvironmentSettings


class RetentionSettings(EnvironmentSettings):
    retention_days: float | None = Field(default=None, gt=0, le=36_500)
    idempotency_key_days: float = Field(default=30, gt=0, le=36_500)
