"""OSC's table of addresses as a tree, and the tree as JSON."""

import json
from collections.abc import Iterator
from itertools import chain

from gateway.inputs.bindings.controls import Control, Timings
from gateway.inputs.osc.addresses import address_space
from gateway.inputs.osc.nesting import container_of
from gateway.inputs.osc.query.methods import NO_ACCESS, Method, attributes, method_of, to_json
from gateway.inputs.osc.readings import reading_of, timing_of
from gateway.show.desk import Desk
from gateway.show.looks.gamut import Gamuts
from mappings.model.timing import TIMING
from mappings.plan import Plan

ROOT = "/"


class Tree:
    """This node's addresses. Making one takes long, so it is done in a thread."""

    def __init__(self, plan: Plan, desk: Desk, timings: Timings) -> None:
        self._desk = desk
        self._timings = timings
        addresses = address_space(plan)
        self.controls, self.aliases = addresses.local, addresses.aliases
        self.by_target: dict[str, list[str]] = {}
        """The addresses that have a value. Those of the whole show are under ""."""
        self._contents: dict[str, list[str]] = {ROOT: []}
        for address in self.controls:
            self._add_to_parent(address)
        for address in chain(self.controls, self.aliases):
            if (control := self.controls[self.own_spelling(address)]).is_readable:
                self.by_target.setdefault(control.target, []).append(address)
        gamuts = Gamuts(plan)
        colors = (gamuts[each.target] for each in self.controls.values() if each.kind == "color")
        self.outline = hash(
            (*self.controls, *self.controls.values(), *(each.has_rgbw for each in colors))
        )
        """Differs between two trees if a client that knows one must read the other."""

    def __contains__(self, path: str) -> bool:
        return self.own_spelling(path) in self.controls or path in self._contents

    def own_spelling(self, path: str) -> str:
        """The address that an alias stands for. Any other path is left as it is."""
        return self.aliases.get(path, path)

    def method(self, address: str) -> Method:
        control = self.controls[self.own_spelling(address)]
        if control.is_trigger or self._is_gone(control):
            return method_of(control, ())
        if control.kind in TIMING:
            return method_of(control, timing_of(control, self._timings))
        return method_of(control, reading_of(control, self._desk))

    def addresses(self, path: str) -> Iterator[str]:
        """Those of the method at `path`, or of all in that container."""
        if path in self.controls or path in self.aliases:
            yield path
        for child in self._contents.get(path, ()):
            yield from self.addresses(child)

    def node(self, path: str) -> Iterator[str]:
        """JSON, in pieces that each take only a moment."""
        if path in self.controls:
            members = attributes(self.controls[path], self.method(path), self._desk.plan)
            yield f'{{"FULL_PATH":{to_json(path)},{members}}}'
        else:
            yield f'{{"FULL_PATH":{to_json(path)},"ACCESS":{NO_ACCESS},'
            yield from self._contents_of(path)
            yield "}"

    def attribute(self, path: str, name: str) -> Iterator[str]:
        """An object with only that member, or with none if the node lacks it."""
        if path in self.controls:
            members = json.loads("".join(self.node(path)))
        elif name == "CONTENTS":
            yield from chain("{", self._contents_of(path), "}")
            return
        else:
            members = {"FULL_PATH": path, "ACCESS": NO_ACCESS}
        yield to_json({name: members[name]} if name in members else {})

    def _is_gone(self, control: Control) -> bool:
        """A reload may take a segment away while the old tree is still being read."""
        return control.is_of_a_look and control.target not in self._desk.targets

    def _contents_of(self, path: str) -> Iterator[str]:
        yield '"CONTENTS":{'
        stem = len(path.rstrip("/")) + 1
        for number, child in enumerate(self._contents[path]):
            yield f"{',' if number else ''}{to_json(child[stem:])}:"
            yield from self.node(child)
        yield "}"

    def _add_to_parent(self, path: str) -> None:
        if (parent := container_of(path, self.controls) or ROOT) not in self._contents:
            self._contents[parent] = []
            self._add_to_parent(parent)
        self._contents[parent].append(path)
