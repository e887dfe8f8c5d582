"""What a formula may use."""

from docs.generate.markdown import codes, table
from effects.formula.definition import MAX_LETS
from effects.formula.parser import MAX_DEPTH, MAX_OPERATIONS
from effects.formula.tokens import MAX_CHARACTERS
from effects.formula.vocabulary import FUNCTIONS, NAMES
from mappings.model.effects import MAX_OWN, MAX_STOPS


def names() -> str:
    return table(("Name", "Meaning"), ((f"`{name}`", text) for name, text in NAMES.items()))


def functions() -> str:
    rows = (
        (codes(f"{name}({form})" for form in each.forms), each.meaning)
        for name, each in FUNCTIONS.items()
    )
    return table(("Function", "Result"), rows)


def limits() -> str:
    dear = (f"`{name}` as {each.cost}" for name, each in FUNCTIONS.items() if each.cost > 1)
    rows = [
        (f"Operators and calls in one effect, counting {' and '.join(dear)}", MAX_OPERATIONS),
        ("Names under `let`", MAX_LETS),
        ("Brackets and operators inside each other", MAX_DEPTH),
        ("Characters in one formula", MAX_CHARACTERS),
        ("Colours in one palette", MAX_STOPS),
        ("Effects in one mapping, and likewise palettes", MAX_OWN),
    ]
    return table(("What", "At most"), rows)
