"""The routes behind the page's text editor: the words that it offers, and a formula's preview."""

from aiohttp import web

from gateway.web.access import Needs
from gateway.web.bodies import read_model
from gateway.web.context import Context
from gateway.web.route import BINARY, Content, Routes
from gateway.web.samples import film
from hardware.values.settings import Settings
from mappings.maxima import MAX_FILE_BYTES

routes = Routes()

_SHAPES = (48, 1), (16, 8)
"""A strip and a matrix."""
_SECONDS = 12


class DraftEffect(Settings):
    """An effect of a text that is not saved."""

    text: str
    name: str


@routes.add("GET", "/dashboard/vocabulary", "What the editor completes", needs=Needs.EDIT_TOKEN)
async def editor_vocabulary(context: Context, request: web.Request) -> web.Response:
    def describe() -> str:
        from gateway.editing.vocabulary import vocabulary_json

        return vocabulary_json()

    return web.json_response(text=await context.editor.beside_the_show(describe))


@routes.add(
    "POST",
    "/dashboard/formula",
    "An effect's first seconds on a strip and then on a matrix, each in the form of a sample",
    needs=Needs.EDIT_TOKEN,
    body=DraftEffect,
    answer=Content(BINARY),
)
async def formula_preview(context: Context, request: web.Request) -> web.Response | None:
    """A formula that is half typed is no refused request, so it gets 204. `check` says why."""
    asked = await read_model(request, DraftEffect, 2 * MAX_FILE_BYTES)  # JSON's escapes add to it

    def paint() -> bytes:
        from gateway.editing.draft_effect import effect_in

        effect = effect_in(asked.text, asked.name)
        return b"".join(film(effect, shape, _SECONDS) for shape in _SHAPES) if effect else b""

    films = await context.editor.beside_the_show(paint)
    return web.Response(body=films, content_type=BINARY) if films else None
