"""Checks the effects and palettes that scenes name, and spells them as the plan does."""

from collections.abc import Iterator

from hardware.problems import Problem
from mappings.errors import suggest
from mappings.model.looks import Scene, unknown_names
from mappings.plan import Plan


def scene_problems(plan: Plan) -> Iterator[Problem]:
    for name, scene in plan.mapping.scenes.items():
        for target, look in scene.segments.items():
            for key, unknown in unknown_names(look, plan.values):
                cure = suggest(unknown, plan.values[key].choices)
                place = ("scenes", name, "segments", target, key)
                yield Problem(
                    f'there is no {key} "{unknown}"', cure, place, missing=(f"{key}s", unknown)
                )


def spelt_scenes(plan: Plan) -> dict[str, Scene]:
    def spelt(scene: Scene) -> Scene:
        looks = {name: look.spelt_as_in(plan.values) for name, look in scene.segments.items()}
        return scene.model_copy(update={"segments": looks})

    return {name: spelt(scene) for name, scene in plan.mapping.scenes.items()}
