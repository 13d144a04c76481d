"""Settings, read from `SHIFTCAST_*` environment variables."""

from functools import cache
from typing import Literal, Self

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.failures import SetupError


class EnvironmentSettings(BaseSettings):
    """The base of every group of settings. A resource declares its own group in its own package."""

    model_config = SettingsConfigDict(
        env_prefix="SHIFTCAST_", env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    @classmethod
    @cache
    def current(cls) -> Self:
        """Read the group, once per process."""
        try:
            return cls()
        except ValidationError as error:
            # The values are left out: a database URL may hold a password.
            faults = (f"SHIFTCAST_{str(each['loc'][0]).upper()}: {each['msg']}." for each in error.errors())
            raise SetupError("\n".join(faults)) from None


class Settings(EnvironmentSettings):
    database_url: str = "sqlite:///shiftcast.db"
    concurrent_jobs: int = Field(default=1, ge=1, le=64)
    queue_poll_seconds: float = Field(default=0.1, ge=0.01, le=60)
    worker_timeout_seconds: float = Field(default=6, ge=1, le=3600)
    max_body_bytes: int = Field(default=8 * 2**20, ge=1024)
    max_queued_jobs: int = Field(default=10_000, ge=1)
    max_job_seconds: float = Field(default=6 * 3600, gt=0)
    solver_memory_mb: int = Field(default=4096, ge=1)
    log_format: Literal["auto", "json", "text"] = "auto"
    log_level: Literal["debug", "info", "warning", "error"] = "info"
