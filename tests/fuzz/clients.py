"""The targets for what clients send: OSC, OSCQuery, MQTT and the API."""

import json
from contextlib import suppress

from pydantic import ValidationError

from gateway.inputs.mqtt.home_assistant.discovery import parse_entities
from gateway.inputs.osc.query.subscriptions import Subscriptions
from gateway.inputs.osc.query.tree import Tree
from gateway.protocols import MalformedError
from gateway.protocols.osc_framing import Deframer
from gateway.protocols.oscquery import parse as parse_subscription
from gateway.show.desk import Desk
from gateway.show.errors import CommandError, cause_of
from gateway.show.looks.saved import SavedState
from gateway.web.commands import parse_object
from gateway.web.errors import HttpError
from mappings.loader import load
from mappings.model.commands import COMMANDS
from tests.fuzz.common import STORED, render_all
from tests.support import packets
from tests.support.bench import SENDER
from tests.support.controls import DeskOnly


def osc(folder):
    gateway = DeskOnly(load(STORED / "mapping.yaml"))
    dispatcher = gateway.dispatcher()

    def feed(data):
        dispatcher.receive(data, SENDER)
        with suppress(MalformedError):
            for packet in Deframer().feed(data):
                dispatcher.receive(packet, SENDER)
        render_all(gateway.desk)
        gateway.changes.clear()

    messages = [
        packets.osc("/segment/{left,b?r}/color", 1.0, 0, 0.5),
        packets.osc("/door", b"abcdef"),
    ]
    messages += [packets.osc("/segment/*/effect", "fire"), packets.osc("/scene/[a-f]vening", True)]
    bundle = packets.osc_bundle(packets.osc_bundle(*messages, at=0))
    return feed, [*messages, bundle, packets.slip(bundle), packets.length_prefixed(bundle)]


def oscquery(folder):
    plan = load(STORED / "mapping.yaml")
    tree, interests = Tree(plan, Desk(plan, SavedState(), 0), {}), Subscriptions()

    def feed(data):
        with suppress(MalformedError):
            list(interests.subscribe(tree, parse_subscription(data)))
        path, _, attribute = data.decode(errors="replace").partition("?")
        if path in tree:
            json.loads("".join(tree.attribute(path, attribute) if attribute else tree.node(path)))

    listen = b'{"COMMAND": "LISTEN", "DATA": "/segment/left"}'
    return feed, [listen, listen.replace(b"LISTEN", b"IGNORE"), b"/?CONTENTS", b"/master?RANGE"]


def mqtt(folder):
    gateway = DeskOnly(load(STORED / "mapping.yaml"))
    router = gateway.router("t")
    stems = ["left", "sign", "left/source", "show/master", "show/blackout", "show/scene/evening"]
    topics = [*(f"t/{stem}/set" for stem in stems), "house/level", "house/master"]

    def feed(data):
        for topic in topics:
            router.receive(topic, data, False)
        parse_entities(data)
        render_all(gateway.desk)
        gateway.changes.clear()

    light = {"state": "ON", "brightness": 9, "color": {"r": 1, "g": 2, "b": 3}, "transition": 1}
    seeds = [light, {"light": {"level": 4}}, {"components": {"a": {"platform": "light"}}}, 50]
    return feed, [b"ON", *(json.dumps(seed).encode() for seed in seeds)]


def api(folder):
    plan = load(STORED / "mapping.yaml")
    desk = Desk(plan, SavedState(), 0)

    def feed(data):
        with suppress(ValidationError):
            render_all(Desk(plan, SavedState.model_validate_json(data), 0))
        for model in COMMANDS.values():
            try:
                desk.apply([model.model_validate(parse_object(data))], 0)
            except ValidationError as error:
                cause_of(error, model)
            except (HttpError, CommandError):
                pass
        render_all(desk)

    seeds = [
        {"segment": "left", "color": "#ff8800", "kelvin": 3000, "fade": "2s", "effect": "fire"},
        {"segment": "sign", "colors": [[1, 0, 0.5]], "count": 3, "offset": 1},
        {"pattern": "identify", "strip": "bar", "pixel": 2, "seconds": 1},
    ]
    return feed, [
        (STORED / "state/looks.json").read_bytes(),
        *(json.dumps(s).encode() for s in seeds),
    ]
