"""The routes that say what a new strip can be: parts, free outputs and the doctor's findings."""

from dataclasses import asdict

from aiohttp import web

from gateway.runtime.blocking import in_background
from gateway.show.errors import CommandError, unknown
from gateway.web.access import Needs
from gateway.web.context import Context
from gateway.web.hardware_choices import (
    Capacity,
    Choices,
    Finding,
    Findings,
    ModeChoice,
    OutputList,
    as_written,
    free_for,
    output_choice,
    part_choice,
)
from gateway.web.route import Parameter, Routes
from hardware.boards import model_of
from hardware.free_outputs import examine, most_pixels, new_strip
from hardware.machine import Machine
from hardware.parts import Part, built_in_parts, find_part
from mappings.compiling.patching import FOOTPRINTS
from mappings.maxima import MAX_STRIP_PIXELS
from mappings.plan import Plan

routes = Routes()


_PART = Parameter("part", "The strip's part.")
_UNKNOWN = {422: "There is no such part, strip or free output."}


@routes.add(
    "GET", "/api/setup/choices", "The parts and the modes", needs=Needs.EDIT_TOKEN, answer=Choices
)
async def setup_choices(context: Context, request: web.Request) -> Choices:
    parts = await in_background(built_in_parts) | context.plans.current.mapping.own_parts
    return Choices(
        parts=[part_choice(part) for part in parts.values()],
        modes=[ModeChoice(name=name, **asdict(each)) for name, each in FOOTPRINTS.items()],
    )


@routes.add(
    "GET",
    "/api/setup/outputs",
    "The free outputs that suit a part",
    needs=Needs.EDIT_TOKEN,
    parameters=[_PART, Parameter("strip", "A strip that is to move. Its output counts as free.")],
    answer=OutputList,
    errors=_UNKNOWN,
)
async def setup_outputs(context: Context, request: web.Request) -> OutputList:
    plan, machine, asked = context.plans.current, Machine(), request.query

    def listed() -> OutputList:
        free = free_for(machine, plan, _part(plan, asked.get("part", "")), asked.get("strip"))
        return OutputList(board=model_of(machine), outputs=list(map(output_choice, free)))

    return await in_background(listed)


@routes.add(
    "GET",
    "/api/setup/doctor",
    "What this machine lacks for its strips, or for a new one",
    needs=Needs.EDIT_TOKEN,
    parameters=[
        Parameter("output", "For a new strip: the name of a free output."),
        _PART,
        Parameter("pixels", "Its length.", {"type": "integer", "minimum": 1}),
    ],
    answer=Findings,
    errors=_UNKNOWN,
)
async def setup_doctor(context: Context, request: web.Request) -> Findings:
    plan, machine, asked = context.plans.current, Machine(), request.query

    def examined() -> Findings:
        strips = as_written(plan)
        if "output" in asked:
            part = _part(plan, asked.get("part", ""))
            free = {each.output.bus_name: each.output for each in free_for(machine, plan, part)}
            if asked["output"] not in free:
                raise unknown("free output", asked["output"], free)
            strips = [new_strip(part, free[asked["output"]], _pixels(asked.get("pixels", "1")))]
        return Findings(findings=[Finding(**asdict(each)) for each in examine(machine, strips)])

    return await in_background(examined)


@routes.add(
    "GET",
    "/api/setup/capacity",
    "How many pixels a strip's output can drive",
    needs=Needs.EDIT_TOKEN,
    parameters=[Parameter("strip", "The strip's name.")],
    answer=Capacity,
    errors=_UNKNOWN,
)
async def setup_capacity(context: Context, request: web.Request) -> Capacity:
    strips, name = context.plans.current.strips, request.query.get("strip", "")
    if name not in strips:
        raise unknown("strip", name, strips)
    most = await in_background(lambda: most_pixels(Machine(), strips[name], MAX_STRIP_PIXELS))
    return Capacity(most_pixels=most)


def _part(plan: Plan, name: str) -> Part:
    own = plan.mapping.own_parts
    if not (part := find_part(name, own)):
        raise unknown("part", name, built_in_parts() | own)
    return part


def _pixels(text: str) -> int:
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MAX_STRIP_PIXELS):
        raise CommandError(f"pixels is no length. Give a number from 1 to {MAX_STRIP_PIXELS}.")
    return int(text)
