"""The route that makes a mapping from WLED's backup. It saves nothing."""

from dataclasses import replace
from typing import Any

from aiohttp import web
from pydantic import Base64Bytes, Field

from gateway.web.access import Needs
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.hardware_choices import OutputChoice, as_written, output_choice
from gateway.web.models import Answer
from gateway.web.route import Routes
from gateway.web.routes.mapping import UNREADABLE
from hardware.free_outputs import free_outputs, new_strip
from hardware.machine import Machine
from hardware.parts import Part
from hardware.values.settings import Settings
from mappings.maxima import MAX_FILE_BYTES, MAX_STRIPS
from mappings.plan import Plan

routes = Routes()

_MAX_FILES = 64
_MAX_BODY_BYTES = 6 * MAX_FILE_BYTES
"""Room for 4 MiB of files."""
_SIMULATOR = "simulator"


class WledFile(Settings):
    """One of WLED's files, or a ZIP file of them."""

    name: str = Field(max_length=255)
    content: Base64Bytes
    """In Base64."""


class WledBackup(Settings):
    """One controller's files, and how to take them in."""

    files: list[WledFile] = Field(min_length=1, max_length=_MAX_FILES)
    replace: bool = False
    """Remove the mapping's strips and its show first. Otherwise they stay as they are."""
    outputs: dict[str, str] = Field({}, max_length=MAX_STRIPS)
    """By strip, the name of a free output, or `simulator`. By default, the first that is ready."""


class WledStrip(Answer):
    """A strip that the import adds."""

    name: str
    part: str
    pixels: int
    output: str
    """The name of one of `free_outputs`, or `simulator`."""
    free_outputs: list[OutputChoice]


class WledImport(Answer):
    """The mapping with a WLED controller in it."""

    text: str
    """It passes `check`, and is not saved."""
    etag: str
    """That of the file from which it was made."""
    strips: list[WledStrip]
    added: dict[str, list[str]]
    """By section, the new names."""
    removed: dict[str, list[str]]
    """By section, the names that go. A section without names, such as the schedule, goes whole."""
    guessed: list[str]
    lost: list[str]


@routes.add(
    "POST",
    "/api/setup/wled",
    "The mapping's text with a WLED backup in it, and what is lost. It saves nothing",
    needs=Needs.EDIT_TOKEN,
    body=WledBackup,
    answer=WledImport,
    errors=UNREADABLE
    | {413: "The body is over 6 MiB.", 422: "The files are not WLED's, or give no valid mapping."},
)
async def setup_wled(context: Context, request: web.Request) -> WledImport:
    asked = await read_model(request, WledBackup, _MAX_BODY_BYTES)

    def convert() -> WledImport:
        from gateway.editing.from_wled import from_wled
        from mappings.convert.wled.files import File

        judge, files = context.editor.judge(), [File(f.name, f.content) for f in asked.files]
        wiring = _Wiring(judge.running, asked)
        imported = from_wled(judge, files, wiring.output_for, replace=asked.replace)
        builder = imported.builder
        return WledImport(
            text=imported.text,
            etag=judge.old.etag,
            strips=[wiring.described(*each) for each in builder.sections["strips"].items()],
            added=_names({k: v for k, v in builder.sections.items() if k != "inputs"}),
            removed=_names(imported.removed),
            guessed=builder.sentences("Guessed"),
            lost=builder.sentences("Not carried over"),
        )

    return await context.editor.beside_the_show(convert)


def _names(sections: dict[str, Any]) -> dict[str, list[str]]:
    return {
        section: list(entries) if isinstance(entries, dict) else []
        for section, entries in sections.items()
        if entries
    }


class _Wiring:
    """Gives each new strip in turn an output that is still free on this machine. Blocks."""

    def __init__(self, plan: Plan, asked: WledBackup) -> None:
        self._machine, self._wanted = Machine(), asked.outputs
        self._strips = [] if asked.replace else as_written(plan)
        self._buttons = [] if asked.replace else [line.pin.gpio for line in plan.gpio_lines]
        self._offered: dict[str, list[OutputChoice]] = {}

    def output_for(self, name: str, part: Part) -> dict[str, Any]:
        free = free_outputs(self._machine, part, self._strips, self._buttons)
        self._offered[name] = list(map(output_choice, free))
        wanted = self._wanted.get(name)
        named = [each for each in free if each.output.bus_name == wanted]
        suited = named or [each for each in free if each.is_ready]
        if wanted == _SIMULATOR or not suited:
            return {"type": _SIMULATOR}
        self._strips.append(replace(new_strip(part, suited[0].output), name=name))
        return output_choice(suited[0]).settings

    def described(self, name: str, strip: dict[str, Any]) -> WledStrip:
        """The import may have put a strip back on the simulator, as when it is too long."""
        offered = self._offered.get(name, [])
        used = (each.name for each in offered if each.settings.items() <= strip["output"].items())
        return WledStrip(
            name=name,
            part=strip["part"],
            pixels=strip["pixels"],
            output=next(used, _SIMULATOR),
            free_outputs=offered,
        )
