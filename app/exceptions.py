"""The named errors of the service, which become problem documents or a command's messages."""

from collections.abc import Mapping


class SetupError(Exception):
    """A command cannot do its work, for a reason that the person who ran it can mend."""


class ApiError(Exception):
    """A request that is refused. Bad input is not one of these: that is `solver.problem.faults.refuse`."""

    status = 400

    def __init__(self, detail: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.headers = headers


class NotFoundError(ApiError):
    status = 404


class ConflictError(ApiError):
    status = 409


class TooLargeError(ApiError):
    status = 413


class TooBusyError(ApiError):
    status = 429


class UnavailableError(ApiError):
    status = 503
