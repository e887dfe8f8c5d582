"""The reasons for which an edit is refused."""

import errno
from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path

from hardware.problems import Problem


class EditError(Exception):
    """An edit is refused, and nothing has changed. The message has a line for each cause."""

    def __init__(self, status: HTTPStatus, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.status, self.problems = status, tuple(problems)


def changed_meanwhile() -> EditError:
    message = "the file has changed since you read it. Read it again, and repeat your change."
    return EditError(HTTPStatus.PRECONDITION_FAILED, message)


def cannot_write(path: Path, error: OSError) -> EditError:
    if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM, errno.EBUSY):
        cure = "Let the gateway's user write the file and its folder."
        return EditError(HTTPStatus.FORBIDDEN, f"cannot write {path}: {error.strerror}. {cure}")
    message = f"cannot write {path}: {error.strerror}. Free some room on the disk, or check it."
    return EditError(HTTPStatus.INSUFFICIENT_STORAGE, message)
