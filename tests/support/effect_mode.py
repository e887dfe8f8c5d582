"""A console's levels for one fixture in the `effect` mode."""

_AT_REST = {
    "dimmer": (255, 255),
    "strobe": 0,
    "color": (255, 0, 0, 0),
    "color2": (0, 0, 0),
    "color3": (0, 0, 0),
    "effect": 0,
    "palette": 0,
    "speed": 128,
    "size": 128,
    "intensity": 128,
    "direction": 0,
    "value": 255,
    "restart": 0,
    "mix": 0,
}


def levels(**channels):
    """The 22 levels. By default, they give full red."""
    given = (_AT_REST | channels).values()
    return [level for each in given for level in (each if isinstance(each, tuple) else [each])]
