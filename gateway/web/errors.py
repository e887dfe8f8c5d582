"""How a request is turned down."""

from http import HTTPStatus

from gateway.runtime.input_stats import Reason
from hardware.problems import printable

_MAX_CAUSE_LENGTH = 600


class HttpError(Exception):
    """Its message gives the client the cause and the cure. It is counted under `reason`."""

    def __init__(self, status: HTTPStatus, reason: Reason, cause: str) -> None:
        super().__init__(printable(cause[:_MAX_CAUSE_LENGTH]))
        self.status, self.reason = status, reason
