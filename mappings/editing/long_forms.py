"""What a short form stands for, so that a path can lead into `output: spi` or `sacn: 1`."""

from typing import Any

from hardware.problems import Key
from mappings.model.inputs import as_switch
from mappings.model.short_forms import as_matrix, as_offset, as_output, as_universe


def long_form(path: Key, value: Any, step: str | int) -> Any:
    """The value at `path` as the list or block in which `step` can be looked up, or else None."""
    if isinstance(step, int):
        return value if isinstance(value, list) else [] if value in (None, {}) else [value]
    if isinstance(value, dict):
        return value
    block = {} if value is None else _block(path, value)
    return block if isinstance(block, dict) else None


def kept_short(path: Key, written: Any, changed: Any) -> Any:
    """A changed long form, made short again if it was written so and still can be."""
    if written in (None, {}) or type(written) is type(changed) or not changed:
        return changed
    if isinstance(changed, list):
        return changed[0] if len(changed) == 1 and not isinstance(changed[0], list) else changed
    shorter = (each for each in (written, *changed.values()) if not isinstance(each, dict))
    return next((each for each in shorter if _block(path, each) == changed), changed)


def _block(path: Key, value: Any) -> Any:
    match path:
        case ("strips", _, "output"):
            return as_output(value)
        case ("segments" | "zones", _, "sacn" | "artnet") | ("controls", "sacn" | "artnet"):
            return as_universe(value)
        case ("segments", _, "ddp"):
            return as_offset(value) or {}
        case ("segments", _, "matrix"):
            return as_matrix(value)
        case ("zones", _):
            return {"members": value}
        case ("clips", _):
            return {"file": value}
        case ("effects", _):
            return {"level": value}
        case ("playlists", _, "steps", int()):
            return {"play": value}
        case ("web",) | ("inputs", _) | ("inputs", "mqtt", "tls"):
            return as_switch(value) or {}
    return None
