"""Models are built when they are first used, so a faulty one would not show at its import."""

import importlib
import pkgutil

from pydantic import ValidationError

import gateway.web
from hardware.values.described import Described
from hardware.values.settings import Settings
from mappings.model.commands import COMMANDS


def descendants(model):
    for child in model.__subclasses__():
        yield child
        yield from descendants(child)


def mistakes(model, data):
    try:
        model.model_validate(data)
    except ValidationError as error:
        return [each["type"] for each in error.errors()]
    return []


def test_no_first_command_waits_for_its_model():
    assert all(command.__pydantic_complete__ for command in COMMANDS.values())


def test_every_model_can_be_built():
    for module in pkgutil.walk_packages(gateway.__path__, "gateway."):
        importlib.import_module(module.name)
    for model in descendants(Described):
        assert model.model_rebuild() is not False, model


def test_every_switch_takes_the_usual_words_whichever_model_was_built_first():
    switches = [
        (model, field.alias or name)
        for model in descendants(Settings)
        for name, field in model.model_fields.items()
        if "bool" in str(field.annotation)
    ]
    assert len(switches) > 30
    for model, key in switches:
        assert "bool_parsing" not in mistakes(model, {key: "enable"}), (model, key)
