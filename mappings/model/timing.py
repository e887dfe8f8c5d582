"""`style` and `for`: how a change crosses the pixels, and how long it stays."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field, SerializerFunctionWrapHandler, create_model, model_serializer

from hardware.values.settings import AnyCase, AnySeconds, Seconds, Settings
from mappings.model.values import SECONDS, Value

Style = Literal["fade", "wipe", "wipe-back", "outward", "inward", "dissolve"]

STYLE = Value(
    "choice",
    choices={
        "fade": "All pixels together.",
        "wipe": "From the first pixel to the last; on a matrix, from left to right.",
        "wipe-back": "From the last pixel to the first.",
        "outward": "From the middle to the edges.",
        "inward": "From the edges to the middle.",
        "dissolve": "Pixel by pixel, in a scattered order.",
    },
    other_names={"none": "fade"},
)
TIMING = {"fade": SECONDS, "style": STYLE, "for": SECONDS}
"""The keys that time a change, and what each takes."""

_MAX_FLASH_S = 60
NAMED_TIMES_S = {"short": 2, "long": 10}
"""Home Assistant's flashes."""
FLASH = Value("seconds", (0, _MAX_FLASH_S))
FlashSeconds = Annotated[AnySeconds, Field(le=_MAX_FLASH_S), FLASH]

if TYPE_CHECKING:

    class _WithFor(Settings, extra="allow"): ...

else:  # a class cannot declare a field that is called `for`
    _FOR = Field(None, description="How long until what was there comes back. 0 is for good.")
    _WithFor = create_model(
        "_WithFor", __base__=Settings, **{"for": (Annotated[Seconds | None, SECONDS], _FOR)}
    )


class Timed(_WithFor):
    """The base of whatever takes `style` and `for`."""

    written_if_used: ClassVar[tuple[str, ...]] = ("style", "for")
    """These keys are otherwise left out, so that earlier releases can read the rest."""

    style: Annotated[Annotated[Style, AnyCase] | None, STYLE] = None
    """How the fade crosses the pixels."""

    @property
    def for_s(self) -> float | None:
        seconds: float | None = self.__dict__["for"]
        return seconds

    @model_serializer(mode="wrap")
    def _without_the_unused(self, dump: SerializerFunctionWrapHandler) -> Any:
        fields = dump(self)
        for name in self.written_if_used:
            if fields.get(name) in (None, "", {}):
                fields.pop(name, None)
        return fields


def timing_of(*givers: Timed) -> dict[str, Any]:
    """Each key of `TIMING` that any of them gives, from the first that does."""
    given = ((key, each.__dict__.get(key)) for each in reversed(givers) for key in TIMING)
    return {key: value for key, value in given if value is not None}
