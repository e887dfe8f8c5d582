from pydantic import BaseModel, Field

from hardware.values.described import Described


class Lamp(Described):
    """A lamp."""

    watts: int
    """At full.

    As on the box."""
    colour: str = "white"
    """Its filter."""
    hours: int = Field(0, alias="for")
    """How long it burns."""


class Position(Lamp):
    colour: str = "amber"
    beside: Lamp | None = None
    """Its neighbour."""


class PydanticsLamp(BaseModel, use_attribute_docstrings=True, title="Lamp"):
    """A lamp."""

    watts: int
    """At full.

    As on the box."""
    colour: str = "white"
    """Its filter."""
    hours: int = Field(0, alias="for")
    """How long it burns."""


def test_fields_are_described_as_pydantic_would_describe_them():
    assert Lamp.model_json_schema() == PydanticsLamp.model_json_schema()


def test_an_inherited_field_keeps_its_description_until_it_is_declared_again():
    fields = Position.model_json_schema()["properties"]
    assert fields["for"]["description"] == "How long it burns."
    assert fields["beside"]["description"] == "Its neighbour."
    assert "description" not in fields["colour"]
