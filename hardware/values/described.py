"""Models whose JSON Schema describes each field with the docstring that follows it.

Pydantic's `use_attribute_docstrings` does the same, but reads the source of every model as it is
imported, which takes a fifth of the gateway's start. Here it is read when a schema is asked for.
"""

import ast
import inspect
import sys
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Described(BaseModel):
    """A model whose fields' docstrings become descriptions in its JSON Schema.

    Its validator is built when it is first used, since a gateway uses few of its models.
    """

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        models = [model for model in reversed(cls.__mro__) if issubclass(model, Described)]
        keys = {name: field.alias or name for name, field in cls.model_fields.items()}
        schema = handler(core_schema)
        _describe(handler.resolve_ref_schema(schema), models, keys)
        return schema


class FieldDocstrings:
    """Annotates a dataclass inside a model, so that its fields are described in the same way."""

    def __init__(self, dataclass: type) -> None:
        self._dataclass = dataclass

    def __get_pydantic_json_schema__(
        self, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        schema = handler(core_schema)
        _describe(handler.resolve_ref_schema(schema), [self._dataclass], {})
        return schema


def _describe(schema: JsonSchemaValue, classes: Iterable[type], keys: dict[str, str]) -> None:
    """A later class overrules an earlier one. `keys` has the schema's names for the fields."""
    docstrings: dict[str, str | None] = {}
    for each in classes:
        docstrings |= _docstrings_in(each.__module__).get(each.__name__, {})
    properties = schema.get("properties", {})
    for name, text in docstrings.items():
        if text and (key := keys.get(name, name)) in properties:
            properties[key]["description"] = text


@cache
def _docstrings_in(module: str) -> dict[str, dict[str, str | None]]:
    """The docstrings of a module's fields, by the names of the class and the field."""
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {
        model.name: {
            ast.unparse(field.target): _as_docstring(following)
            for field, following in pairwise([*model.body, None])
            if isinstance(field, ast.AnnAssign)
        }
        for model in tree.body
        if isinstance(model, ast.ClassDef)
    }


def _as_docstring(statement: ast.stmt | None) -> str | None:
    match statement:
        case ast.Expr(ast.Constant(str(text))):
            return inspect.cleandoc(text)
    return None
