"""Where webhooks may go, and how patiently they are sent."""

from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Annotated

from pydantic import Field, field_validator
from pydantic_settings import NoDecode

from app.settings import EnvironmentSettings

Network = IPv4Network | IPv6Network
Pause = Annotated[float, Field(ge=0, le=7 * 86400)]

# An update is worth most in its first minutes, so early retries are close together. In all, 24 hours.
RETRY_SECONDS = (1, 3, 10, 30, 60, 120, 300, 900, 1800, 3600, 7200, 14400, 28800, 28800)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


class WebhookSettings(EnvironmentSettings):
    webhook_allow: Annotated[tuple[Network, ...], NoDecode] = ()
    webhook_timeout_seconds: float = Field(default=10, ge=0.1, le=300)
    webhook_retry_seconds: Annotated[tuple[Pause, ...], NoDecode] = RETRY_SECONDS

    @field_validator("webhook_allow", mode="before")
    @classmethod
    def _read_networks(cls, value: object) -> object:
        return [ip_network(item) for item in _items(value)] if isinstance(value, str) else value

    @field_validator("webhook_retry_seconds", mode="before")
    @classmethod
    def _read_pauses(cls, value: object) -> object:
        return _items(value) if isinstance(value, str) else value
