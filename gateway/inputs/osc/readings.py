"""The show's values as a sender would write them, for feedback and for answers."""

from gateway.inputs.bindings import Control, look_of, segments_with_white
from gateway.inputs.properties import KELVIN, NAMES
from gateway.show.desk import Desk
from mappings.model.bindings import CHANNELS
from mappings.model.mapping import Mapping

Reading = tuple[float | str, ...]


class Readings:
    def __init__(self, mapping: Mapping) -> None:
        self._with_white_leds = segments_with_white(mapping)
        self._with_white_fader = {
            name
            for name, segment in mapping.segments.items()
            if any(binding.set == "white" for binding in segment.osc)
        }

    def of(self, control: Control, desk: Desk) -> Reading:
        """Empty where there is nothing to tell."""
        kind, scale, look = control.kind, control.scale, look_of(desk, control.target)
        match kind:
            case "on" | "blackout":
                on = look.on if kind == "on" else desk.blackout
                return (scale.back(on) if scale.range else int(on),)
            case "master":
                return (scale.back(desk.master),)
            case "brightness" | "speed":
                return (scale.back(getattr(look, kind)),)
            case "kelvin" if look.kelvin is not None:
                return (scale.back(look.kelvin, KELVIN),)
            case "effect" | "source":
                name, names = getattr(look, kind), NAMES[kind]
                position = scale.back(names.index(name), (0, len(names) - 1))
                return (position if scale.range else name,)
            case "rgb":
                return tuple(round(level * 255) for level in self._color(control, look.color)[:3])
            case "color":
                return tuple(map(scale.back, self._color(control, look.color)))
            case "red" | "green" | "blue" | "white":
                # Beside a fader for white, the other three must stay where the hand put them.
                apart = control.target in self._with_white_fader
                color = look.color if apart else self._color(control, look.color)
                return (scale.back(color[CHANNELS.index(kind)]),)
        return ()

    def _color(self, control: Control, color: tuple[float, ...]) -> tuple[float, ...]:
        """With no white LED, the other three make the white."""
        if control.target in self._with_white_leds:
            return color
        return tuple(min(level + color[3], 1.0) for level in color[:3])
