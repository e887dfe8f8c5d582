"""The entities that play, pause and show clips and playlists."""

from collections.abc import Iterator

from gateway.inputs.mqtt.home_assistant import discovery
from gateway.inputs.mqtt.home_assistant.discovery import Component, identifier
from gateway.inputs.mqtt.playing import idle_option
from mappings.model.clips import MAIN_PLAYER
from mappings.model.commands import PLAYER_VERBS, SHOW_CONTROLS, SHOW_VALUES
from mappings.model.mapping import Mapping
from mappings.model.playable import playable, players
from mappings.model.topics import Topics


def player_components(mapping: Mapping, topics: Topics) -> Iterator[tuple[str, Component]]:
    """A select and a sensor for each player. Where there are several, each has its own controls."""
    known = players(mapping)
    for player in known if playable(mapping) else ():
        names, own = playable(mapping, player), list[tuple[str, Component]]()
        idle = idle_option(playable(mapping))
        select = discovery.play([idle, *names], topics.play(player))
        shown = [("play", select), ("playing", discovery.playing(idle, topics.playing(player)))]
        if player == MAIN_PLAYER:
            yield from shown
        else:
            own += shown
        for verb in PLAYER_VERBS if len(known) > 1 else ():
            if icon := SHOW_CONTROLS[verb].icon:
                stem = topics.of_player(player, verb)
                own.append((verb, discovery.control(verb, stem, SHOW_VALUES.get(verb), icon)))
        for key, each in own:
            yield f"{key}-{identifier(player)}", each | {"name": f"{player} {key}"}
