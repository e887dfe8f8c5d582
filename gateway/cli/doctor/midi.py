"""Checks the MIDI device that timecode comes from."""

import re
import stat
from collections.abc import Iterator

from hardware.machine import Machine
from hardware.machine.access import access_to, not_passed_in
from hardware.machine.results import CheckResult, ok, problem
from mappings.plan import Plan

_FOLDER = "/dev/snd"


def device(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    if (timecode := plan.mapping.inputs.timecode) and timecode.midi:
        yield _examined(machine, str(plan.resolve(timecode.midi)))


def _examined(machine: Machine, path: str) -> CheckResult:
    status, present = machine.stat(path), _present(machine)
    if status and stat.S_IFMT(status.st_mode) in (stat.S_IFCHR, stat.S_IFIFO):
        if machine.may_read(path):
            return ok(f"{path} is there, and {machine.user()} may read its timecode.")
        return access_to(machine, path, "sound", "audio", "midi")
    if not status and not present and machine.is_container():
        return not_passed_in(path, "midi")
    cure = "Plug the MIDI interface in. A running gateway finds it by itself."
    if present:
        cure = f"Set inputs.timecode.midi to one of: {', '.join(present)}."
    fault = "is no MIDI device" if status else "this machine lacks"
    return problem(f"Timecode comes from {path}, which {fault}.", cure)


def _present(machine: Machine) -> list[str]:
    """The raw MIDI devices, each with the name of its card."""
    present = []
    for name in sorted(machine.names(_FOLDER)):
        if found := re.fullmatch(r"midiC(\d+)D\d+", name):
            card = (machine.read(f"/proc/asound/card{found[1]}/id") or "").strip()
            present.append(f"{_FOLDER}/{name}" + f" ({card})" * bool(card))
    return present
