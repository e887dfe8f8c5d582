"""The results of the doctor's checks."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class CheckResult:
    """One check's verdict, with what it found and how to cure it."""

    verdict: Literal["ok", "warning", "problem"]
    text: str
    cure: str = ""
    lines: tuple[str, ...] = ()
    """Shell commands, or lines for the mapping, as `cure` says."""


def ok(text: str) -> CheckResult:
    return CheckResult("ok", text)


def warning(text: str, cure: str, *lines: str) -> CheckResult:
    return CheckResult("warning", text, cure, lines)


def problem(text: str, cure: str, *lines: str) -> CheckResult:
    return CheckResult("problem", text, cure, lines)


RUN_AND_REBOOT = "Run this, and reboot:"
REBOOT = ("The setting is there, so reboot:", "sudo reboot")


def unreadable_secret(error: Exception, *, from_environment: bool) -> CheckResult:
    """The result for a secret that cannot be read.

    A missing variable is only a warning, since the service may have one that this shell lacks.
    """
    if from_environment:
        return warning(str(error), "If only the service has that variable, set it here to try it.")
    return problem(str(error), "")
