"""The show's values as a sender would write them, for feedback and for answers."""

from gateway.inputs.bindings.controls import Control
from gateway.inputs.bindings.properties import KELVIN, NAMES
from gateway.inputs.bindings.scales import Scale
from gateway.show.desk import Desk
from mappings.model.bindings import CHANNELS

Reading = tuple[float | str, ...]


def reading_of(control: Control, desk: Desk) -> Reading:
    """For a control of this node. Empty where there is nothing to tell."""
    kind, scale = control.kind, control.scale
    if kind == "master":
        return (scale.back(desk.master),)
    if kind == "blackout":
        return _switch(scale, desk.blackout)
    if kind in ("play", "playing"):
        name = desk.playing.name if desk.playing else ""
        return _switch(scale, name == control.target) if kind == "play" else (name,)
    look = desk.as_shown(control.target)
    match kind:
        case "on":
            return _switch(scale, look.is_lit)
        case "brightness" | "speed":
            return (scale.back(getattr(look, kind)),)
        case "kelvin" if look.kelvin is not None:
            return (scale.back(look.kelvin, KELVIN),)
        case "effect" | "source":
            name, names = getattr(look, kind), NAMES[kind]
            position = scale.back(names.index(name), (0, len(names) - 1))
            return (position if scale.range else name,)
        case "rgb":
            return tuple(round(level * 255) for level in look.color[:3])
        case "color":
            count = 4 if desk.gamuts[control.target].has_rgbw else 3
            return tuple(map(scale.back, look.color[:count]))
        case "red" | "green" | "blue" | "white":
            # Beside a fader for white, the other three must stay where the hand put them.
            if control.has_white_fader and (asked := desk.look(control.target)).has_color:
                look = asked
            return (scale.back(look.color[CHANNELS.index(kind)]),)
    return ()


def _switch(scale: Scale, on: bool) -> Reading:
    return (scale.back(on) if scale.range else int(on),)
