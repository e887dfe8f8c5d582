"""The base of the patch sheet's entries."""

from pydantic import BaseModel, ConfigDict


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)
