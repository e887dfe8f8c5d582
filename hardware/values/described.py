"""Models whose JSON Schema describes each field with the docstring that follows it.

Pydantic's `use_attribute_docstrings` does the same, but reads the source of every model as it is
imported, which takes a fifth of the gateway's start. Here it is read when a schema is asked for.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Described(BaseModel):
    """A model whose fields' docstrings become descriptions in its JSON Schema."""

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        schema = handler(core_schema)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        docstrings: dict[str, str | None] = {}
        for model in reversed(cls.__mro__):
            if issubclass(model, Described):
                docstrings |= _docstrings_in(model.__module__).get(model.__name__, {})
        for name, field in cls.model_fields.items():
            if (key := field.alias or name) in properties and (text := docstrings.get(name)):
                properties[key]["description"] = text
        return schema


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
