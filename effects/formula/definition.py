"""An effect as its author writes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from effects.effect import Effect
from effects.formula.errors import FormulaError
from effects.formula.graph import Graph, Node
from effects.formula.painter import Painter
from effects.formula.parser import MAX_OPERATIONS, Parser
from effects.formula.tokens import KEYWORDS, NAME, names_in, tokens
from effects.formula.vocabulary import DIRECTED_NAMES, FUNCTIONS, NAMES
from effects.grid import Grid, Picture
from effects.inputs import NUMBERS, Inputs
from effects.palette import AUTO, Palette

MAX_LETS = 32
LOOKS_COLOUR = "color"
"""As a definition's `palette`: the look's colour, until a look chooses a palette."""

Formula = str | float


@dataclass(frozen=True)
class Definition:
    """The formulas of one effect. Its fields are the keys of a YAML file."""

    level: Formula | None = None
    """Dims the pixel over the background, from 0 to 1."""
    color: Formula | None = None
    """The pixel's place in the palette, which wraps beyond 0 to 1. Without it, the look's color."""
    let: Mapping[str, Formula] = field(default_factory=dict)
    """Names for parts of the formulas, in any order."""
    palette: str | None = None
    """What the palette `auto` shows: a palette, `LOOKS_COLOUR`, or by default the spectrum."""
    description: str = ""
    size: str = ""
    """What the look's `size` means to this effect, and likewise the next two."""
    intensity: str = ""
    value: str = ""

    def effect(
        self,
        name: str,
        number: int,
        palettes: Mapping[str, Palette],
        other_names: tuple[str, ...] = (),
    ) -> Effect:
        """The effect that a console chooses by `number`. It compiles when it first paints."""
        palette = {LOOKS_COLOUR: AUTO, **palettes}[self.palette] if self.palette else None
        names = self._names()
        return Effect(
            name,
            number,
            self.description,
            _Paint(self, palette),
            other_names,
            has_own_colours=self.color is not None and (palette is None or bool(palette.stops)),
            uses=self._uses(names),
            is_still="t" not in names,
        )

    def compile(self, palette: Palette | None = None) -> Painter:
        """Raises a `FormulaError` for the first mistake."""
        graph, mistakes = Graph(), list[FormulaError]()
        level, place = self._parse(graph, mistakes)
        if mistakes:
            raise mistakes[0]
        return Painter(graph, level if level or place else graph.number(1), place, palette)

    def mistakes(self) -> list[FormulaError]:
        """The first mistake in each formula."""
        mistakes: list[FormulaError] = []
        self._parse(Graph(), mistakes)
        return mistakes

    def _parse(self, graph: Graph, mistakes: list[FormulaError]) -> tuple[Node | None, Node | None]:
        """The nodes of `level` and `color`. A faulty formula counts as 0."""
        if len(self.let) > MAX_LETS:
            message = f"There are {len(self.let)} names. Keep to {MAX_LETS}."
            mistakes.append(FormulaError(message, ("let",)))
            return None, None
        names = {name: graph.number(0) for name in self.let}
        operations = 0

        def parse(formula: Formula, *key: str) -> Node:
            nonlocal operations
            if operations > MAX_OPERATIONS:
                return graph.number(0)
            parser = Parser(graph, str(formula), names, key, operations)
            try:
                return parser.parse()
            except FormulaError as error:
                mistakes.append(error.with_traceback(None))
                return graph.number(0)
            finally:
                operations = parser.operations

        for name in self._lets_in_order(mistakes):
            names[name] = parse(self.let[name], "let", name)
        level = None if self.level is None else parse(self.level, "level")
        return level, None if self.color is None else parse(self.color, "color")

    def _lets_in_order(self, mistakes: list[FormulaError]) -> list[str]:
        """Each comes after those that it reads."""
        mistakes += filter(None, map(_unfit_name, self.let))
        own = {name for name in self.let if not _unfit_name(name)}
        reads = {name: sorted(names_in(str(each)) & own) for name, each in self.let.items()}
        try:
            return list(TopologicalSorter(reads).static_order())
        except CycleError as error:
            name, *others, _ = reversed(error.args[1])
        through = f", through {' and '.join(others)}" if others else ""
        cure = "A formula keeps nothing from the last frame: work it out from t."
        mistakes.append(FormulaError(f'"{name}" refers to itself{through}. {cure}', ("let", name)))
        return list(self.let)

    def _names(self) -> set[str]:
        """Those that `level` and `color` read, also by way of `let`."""
        names: set[str] = set()
        formulas = [each for each in (self.level, self.color) if each is not None]
        while formulas:
            new = names_in(str(formulas.pop())) - names
            names |= new
            formulas += [self.let[each] for each in new & self.let.keys()]
        return names

    def _uses(self, names: set[str]) -> dict[str, str]:
        uses = {each: getattr(self, each) for each in NUMBERS if each in names}
        if self.color is not None:
            uses["palette"] = "The colours."
        if self.level is not None:
            uses["color2"] = "The background."
        if "t" in names:
            uses["speed"] = "How fast it moves."
        if names & DIRECTED_NAMES:
            uses["direction"] = "Which way it runs."
        return uses


@dataclass
class _Paint:
    """Compiles on first use. Two of one definition are equal, so a reload sees no change."""

    definition: Definition
    palette: Palette | None

    def __call__(self, grid: Grid, look: Inputs) -> Picture:
        return self._painter.paint(grid, look)

    @cached_property
    def _painter(self) -> Painter:
        return self.definition.compile(self.palette)


def _unfit_name(name: str) -> FormulaError | None:
    if not NAME.fullmatch(name):
        cure = "Use letters, digits and _, and begin with a letter."
        return FormulaError(f'"{name}" cannot be a name. {cure}', ("let", name))
    if tokens(name)[0].text in (*NAMES, *KEYWORDS, *FUNCTIONS):
        cure = f'Choose another, such as "my_{name}".'
        return FormulaError(f'"{name}" already means something in formulas. {cure}', ("let", name))
    return None
