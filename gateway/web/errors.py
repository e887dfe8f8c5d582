"""The exception that refuses an HTTP request or a WebSocket message."""

from http import HTTPStatus

from gateway.runtime.input_stats import Reason
from hardware.problems import printable

_MAX_CAUSE_LENGTH = 600


class HttpError(Exception):
    """A refused request, counted under `reason`. Its message gives the cause and the cure."""

    def __init__(self, status: HTTPStatus, reason: Reason, cause: str) -> None:
        super().__init__(printable(cause[:_MAX_CAUSE_LENGTH]))
        self.status, self.reason = status, reason
