"""The base of the patch sheet's entries."""

from pydantic import ConfigDict

from hardware.values.described import Described


class Entry(Described):
    """An immutable piece of the patch sheet."""

    model_config = ConfigDict(frozen=True)
