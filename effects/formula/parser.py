"""Reads formulas into a graph, with Python's order of operations, and explains their mistakes."""

from collections.abc import Mapping
from functools import reduce

from effects.formula.errors import FormulaError, suggestion
from effects.formula.graph import Graph, Node
from effects.formula.operations import COMPARISONS
from effects.formula.tokens import MAX_CHARACTERS, Token, tokens
from effects.formula.vocabulary import FUNCTIONS, NAMES

MAX_OPERATIONS = 300
"""In all the formulas of one effect."""
MAX_DEPTH = 40

_CHOICE, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER = range(1, 10)
_PRECEDENCE = {
    **dict.fromkeys(("if", "?"), _CHOICE),
    "or": _OR,
    "and": _AND,
    **dict.fromkeys(COMPARISONS, _COMPARISON),
    **dict.fromkeys("+-", _SUM),
    **dict.fromkeys(("*", "/", "//", "%"), _PRODUCT),
    "**": _POWER,
}
_CURES = {
    ")": 'Remove it, or add its "(".',
    ",": "Write decimals with a point, as in 0.5. A comma only parts a function's arguments.",
    "=": 'Compare with "==". Names of your own go under "let".',
    ";": 'A formula is one expression. Name its parts under "let".',
    ".": "Formulas have no attributes, and a number has one point.",
    "&": 'Write "and".',
    "|": 'Write "or", or abs(a) for a distance.',
    **dict.fromkeys("[]{}", "Formulas have no lists. Group with round brackets."),
    **dict.fromkeys("\"'`", "Formulas have no text. Remove the quotes."),
    **dict.fromkeys(("else", ":"), 'Write a choice as "a if condition else b".'),
}
_USUAL_NAMES = {
    "time": "t",
    "index": "i",
    "count": "n",
    "pixelcount": "n",
    "speed": "t",
    "lerp": "mix",
    "fract": "frac",
    "triangle": "tri",
    "perlin": "noise",
    "ln": "log",
    "int": "floor",
    "constrain": "clamp",
    "clip": "clamp",
}
"""Ours, for what other tools call them."""


class Parser:
    """Reads one formula. Its `names` go before the built-in ones."""

    def __init__(
        self,
        graph: Graph,
        formula: str,
        names: Mapping[str, Node],
        key: tuple[str, ...],
        operations: int = 0,
    ) -> None:
        self._graph, self._names, self._key = graph, names, key
        self._tokens, self._characters = tokens(formula), len(formula)
        self._at = self._depth = 0
        self.operations = operations
        """How many the effect has so far."""

    def parse(self) -> Node:
        if self._characters > MAX_CHARACTERS:
            message = f"The formula has over {MAX_CHARACTERS} characters. Shorten it."
            raise self._error(self._next, message)
        if self._next.kind == "end":
            raise self._error(self._next, "The formula is empty. Write one, such as wave(p - t).")
        node = self._expression()
        if self._next.kind != "end":
            raise self._unexpected()
        return node

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _accept(self, text: str) -> bool:
        if is_next := self._next.text == text:
            self._at += 1
        return is_next

    def _expression(self, lowest: int = _CHOICE) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._error(
                self._next, f'The formula nests over {MAX_DEPTH} deep. Name a part under "let".'
            )
        node = self._operand()
        while _PRECEDENCE.get(self._next.text, 0) >= lowest:
            node = self._infix(node)
        self._depth -= 1
        return node

    def _infix(self, left: Node) -> Node:
        apply, precedence = self._graph.apply, _PRECEDENCE[self._next.text]
        if precedence == _COMPARISON:
            return self._comparisons(left)
        sign = self._operator()
        if precedence == _CHOICE:
            middle = self._expression(_OR if sign.text == "if" else _CHOICE)
            if not self._accept("else" if sign.text == "if" else ":"):
                if self._next.kind == "end" or self._next.text == ")":
                    raise self._error(sign, f'This "{sign.text}" has no "else". {_CURES["else"]}')
                raise self._unexpected()
            condition, chosen = (middle, left) if sign.text == "if" else (left, middle)
            return apply("where", condition, chosen, self._expression())
        right = self._expression(_SIGN if precedence == _POWER else precedence + 1)
        if sign.text == "and":
            return apply("where", left, right, left)
        if sign.text == "or":
            return apply("where", left, left, right)
        return apply(sign.text, left, right)

    def _comparisons(self, left: Node) -> Node:
        apply, truths = self._graph.apply, []
        while self._next.text in COMPARISONS:
            sign, right = self._operator(), self._expression(_SUM)
            truths.append(apply(sign.text, left, right))
            left = right
        return apply("truth", reduce(lambda a, b: apply("both", a, b), truths))

    def _operand(self) -> Node:
        graph, token = self._graph, self._next
        if token.kind == "number":
            return graph.number(float(self._take().text))
        if token.kind == "name":
            return self._named(self._take())
        if self._accept("("):
            node = self._expression()
            self._close(token)
            return node
        if token.text in ("-", "+"):
            self._operator()
            node = self._expression(_SIGN)
            return graph.apply("negative", node) if token.text == "-" else node
        if token.text == "not":
            self._operator()
            return graph.apply("truth", graph.apply("==", self._expression(_NOT), graph.number(0)))
        if token.kind == "end" or token.text in (*_PRECEDENCE, ")", ","):
            last = self._tokens[self._at - 1].text
            where = f'after "{last}"' if self._at else f'before "{token.text}"'
            cure = _CURES["else"] if token.text == "if" else "Add a number or a name."
            raise self._error(token, f"Something is missing {where}. {cure}")
        raise self._unexpected()

    def _named(self, token: Token) -> Node:
        name = token.text
        if self._next.text == "." and (member := self._tokens[self._at + 1].text):
            known = member.lower() in FUNCTIONS or member.lower() in NAMES
            cure = f'Write "{member.lower()}" alone.' if known else "Use a plain name."
            raise self._error(
                token, f'Formulas have no attributes, such as "{name}.{member}". {cure}'
            )
        if self._next.text == "(" and (name in FUNCTIONS or not self._is_name(name)):
            return self._call(token)
        if self._is_name(name):
            return self._names.get(name) or self._graph.name(name)
        if name in FUNCTIONS:
            raise self._error(token, f'"{name}" is a function. Write {_usage(name)}.')
        cure = suggestion(_USUAL_NAMES.get(name.lower(), name), [*NAMES, *self._names], "names")
        raise self._error(token, f'There is no name "{name}". {cure}')

    def _is_name(self, name: str) -> bool:
        return name in self._names or name in NAMES

    def _call(self, token: Token) -> Node:
        name = token.text
        if name not in FUNCTIONS:
            cure = suggestion(_USUAL_NAMES.get(name.lower(), name), FUNCTIONS, "functions")
            raise self._error(token, f'There is no function "{name}". {cure}')
        self._count(token, FUNCTIONS[name].cost)
        start, arguments = self._at, self._arguments()
        for parameters, body in FUNCTIONS[name].forms.items():
            if len(names := parameters.split(", ")) == len(arguments):
                given = dict(zip(names, arguments, strict=True))
                return _BodyParser(self._graph, body, given, self._key).parse()
        cure = f"Write {_usage(name)}."
        if _has_decimal_comma(self._tokens[start : self._at]):
            cure += " Decimals have a point, as in 0.5."
        count = f"{len(arguments)} argument{'s' * (len(arguments) != 1)}"
        raise self._error(token, f'"{name}" cannot take {count}. {cure}')

    def _arguments(self) -> list[Node]:
        bracket, arguments = self._take(), []
        while self._next.text != ")":
            arguments.append(self._expression())
            if not self._accept(","):
                break
        self._close(bracket)
        return arguments

    def _close(self, bracket: Token) -> None:
        if self._next.kind == "end":
            raise self._error(bracket, 'A "(" is never closed. Add its ")".')
        if not self._accept(")"):
            raise self._unexpected()

    def _operator(self) -> Token:
        self._count(self._next, 1)
        return self._take()

    def _count(self, token: Token, operations: int) -> None:
        self.operations += operations
        if self.operations > MAX_OPERATIONS:
            cure = 'Shorten it, or name what it repeats under "let".'
            raise self._error(token, f"The effect has over {MAX_OPERATIONS} operations. {cure}")

    def _unexpected(self) -> FormulaError:
        token, last = self._next, self._tokens[self._at - 1].text
        if token.kind != "sign" or token.text == "(":
            cure = f'To multiply, write "{last} * {token.text}".'
            return self._error(
                token, f'An operator is missing between "{last}" and "{token.text}". {cure}'
            )
        cure = _CURES.get(token.text, "Remove it.")
        return self._error(token, f"{_quoted(token.text)} cannot stand here. {cure}")

    def _error(self, token: Token, message: str) -> FormulaError:
        return FormulaError(message, self._key, token.offset)


class _BodyParser(Parser):
    """Reads a built-in function's own formula, which alone may name an operation."""

    def _call(self, token: Token) -> Node:
        if token.text.startswith("_"):
            return self._graph.apply(token.text[1:], *self._arguments())
        return super()._call(token)


def _usage(function: str) -> str:
    return " or ".join(f"{function}({each})" for each in FUNCTIONS[function].forms)


def _quoted(sign: str) -> str:
    return f'"{sign}"' if sign.isprintable() and sign != '"' else ascii(sign)


def _has_decimal_comma(call: list[Token]) -> bool:
    return any(
        a.kind == b.kind == "number" and comma.text == "," and b.offset == comma.offset + 1
        for a, comma, b in zip(call, call[1:], call[2:], strict=False)
    )
