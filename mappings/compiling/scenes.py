"""Checks the effects and palettes that scenes name, and spells them as the plan does."""

from collections.abc import Iterator

from hardware.problems import Problem
from mappings.errors import suggest
from mappings.model.looks import Scene, unknown_names
from mappings.plan import Plan


def scene_problems(plan: Plan) -> Iterator[Problem]:
    for name, scene in plan.mapping.scenes.items():
        lines = ((kind, *line) for kind, each in scene.lines.items() for line in each.items())
        for kind, target, look in lines:
            for key, unknown in unknown_names(look, plan.values):
                cure = suggest(unknown, plan.values[key].choices)
                place = ("scenes", name, kind, target, key)
                yield Problem(
                    f'there is no {key} "{unknown}"', cure, place, missing=(f"{key}s", unknown)
                )


def spelt_scenes(plan: Plan) -> dict[str, Scene]:
    def spelt(scene: Scene) -> Scene:
        update = {
            kind: {name: look.spelt_as_in(plan.values) for name, look in lines.items()}
            for kind, lines in scene.lines.items()
        }
        return scene.model_copy(update=update)

    return {name: spelt(scene) for name, scene in plan.mapping.scenes.items()}
