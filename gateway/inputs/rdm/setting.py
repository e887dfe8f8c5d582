"""The SETs that last: what each would change, or why it may not."""

from collections.abc import Callable

from gateway.inputs.rdm.parameters import within
from gateway.inputs.rdm.personalities import PERSONALITIES
from gateway.protocols.rdm import MAX_LABEL, Nack, NackError, Pid, Request, label, read_text
from gateway.show.repatch.amended_plan import AmendedPlan, RefusedError, patch_from, written_value
from gateway.show.repatch.changes import Start, Subject
from mappings.addresses import SLOTS
from mappings.plan import Patch

Values = dict[Subject, object]


def _label(request: Request, amended: AmendedPlan, segment: str) -> Values:
    if len(request.data) > MAX_LABEL:
        raise NackError(Nack.FORMAT_ERROR)
    _require_writing(amended, segment)
    is_its_name = request.data == label(segment)  # which may be longer, or not ASCII
    return {Subject("label", segment): segment if is_its_name else read_text(request.data)}


def _personality(request: Request, amended: AmendedPlan, segment: str) -> Values:
    (number,) = request.unpack("B")
    mode = PERSONALITIES[within(number - 1, len(PERSONALITIES))]
    subject, start = _start_of(amended, segment)
    _compiled(amended, segment, start := start.model_copy(update={"mode": mode}))
    return {subject: start}


def _address(request: Request, amended: AmendedPlan, segment: str) -> Values:
    """Sets the start address.

    A console expects the footprint to stay, so no pixel may go on to another universe.
    """
    (address,) = request.unpack("H")
    within(address - 1, SLOTS)
    subject, present = _start_of(amended, segment)
    start = present.model_copy(update={"address": address})
    if start not in (present, written_value(amended.written, subject)):
        if len(_compiled(amended, segment, start.model_copy(update={"address": 1})).universes) > 1:
            cause = f'segment "{segment}" is longer than a universe. Move it in the mapping'
            raise NackError(Nack.WRITE_PROTECT, cause)
        if len(_compiled(amended, segment, start).universes) > 1:
            cause = f'from address {address}, segment "{segment}" would not fit its universe'
            raise NackError(Nack.DATA_OUT_OF_RANGE, cause)
    return {subject: start}


SETTERS: dict[int, Callable[[Request, AmendedPlan, str], Values]] = {
    Pid.DEVICE_LABEL: _label,
    Pid.DMX_PERSONALITY: _personality,
    Pid.DMX_START_ADDRESS: _address,
}
"""For each parameter, what gives the values that a SET would change, or raises `NackError`."""

READ_ONLY = "consoles may only read. To let them repatch, set inputs.artnet.rdm to write"


def _require_writing(amended: AmendedPlan, name: str) -> None:
    if amended.plan.mapping.inputs.artnet.rdm != "write":
        raise NackError(Nack.WRITE_PROTECT, READ_ONLY)
    if name in amended.plan.zone_fixtures:
        raise NackError(Nack.WRITE_PROTECT, f'"{name}" is a zone. Change it in the mapping')


def _start_of(amended: AmendedPlan, segment: str) -> tuple[Subject, Start]:
    _require_writing(amended, segment)
    subject = Subject("patch", segment)
    if (start := amended.value(subject)) is None:
        raise NackError(Nack.WRITE_PROTECT, f'a reload has just unpatched segment "{segment}"')
    if amended.plan.is_shared(amended.plan.segments[segment]):
        cause = f'segment "{segment}" is also on another node. Move it in the mapping'
        raise NackError(Nack.WRITE_PROTECT, cause)
    return subject, start


def _compiled(amended: AmendedPlan, segment: str, start: Start) -> Patch:
    try:
        return patch_from(amended.written.segments[segment], start)
    except RefusedError as error:
        raise NackError(Nack.DATA_OUT_OF_RANGE, str(error)) from None
