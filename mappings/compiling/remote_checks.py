"""Checks the names that remotes list.

Each finding is only a warning. An edit cannot change `web`, and must still be able to remove a
segment that a remote lists.
"""

from collections.abc import Iterator

from hardware.problems import Problem
from mappings.compiling.pending_names import pending_name_warning
from mappings.errors import suggest
from mappings.model.playable import playable
from mappings.plan import Plan


def remote_warnings(plan: Plan) -> Iterator[Problem]:
    mapping = plan.mapping
    for name, remote in mapping.web.remotes.items() if mapping.web else ():
        key = "web", "remotes", name
        for scene in (each for each in remote.scenes if each not in mapping.scenes):
            yield pending_name_warning("scenes", scene, mapping.scenes, (*key, "scenes"))
        for clip in (each for each in remote.play if each not in playable(mapping)):
            yield pending_name_warning("clips", clip, playable(mapping), (*key, "play"))
        targets = mapping.segments.keys() | plan.zones.keys()
        for target in (each for each in remote.dim if each not in targets):
            cause = f'remote "{name}" dims "{target}", which is no segment or zone'
            yield Problem(cause, suggest(target, sorted(targets)), (*key, "dim"), fatal=False)
