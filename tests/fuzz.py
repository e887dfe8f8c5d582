"""Feeds every parser, and all that lies behind it, with input from atheris: `make fuzz`.

A target may refuse its input in the way that it is meant to. Anything else that it raises is a bug,
and the input that caused it is left in the working folder as crash-….
"""

import asyncio
import io
import json
import logging
import subprocess
import sys
import tempfile
import warnings
from contextlib import redirect_stderr, suppress
from pathlib import Path
from types import SimpleNamespace

import atheris

with (
    redirect_stderr(io.StringIO()),  # a line for each module
    atheris.instrument_imports(include=["effects", "gateway", "hardware", "mappings"]),
):
    import numpy as np
    from pydantic import ValidationError

    from effects.formula import Definition
    from effects.grid import Grid
    from effects.inputs import Inputs
    from gateway.cli.monitor.streams import Streams
    from gateway.handles import Derived
    from gateway.inputs.mqtt.home_assistant.discovery import parse_entities
    from gateway.inputs.osc.query.subscriptions import Subscriptions
    from gateway.inputs.osc.query.tree import Tree
    from gateway.inputs.osc.timecode import TimecodeReader
    from gateway.inputs.rdm.directory import directory
    from gateway.inputs.rdm.manager import Console, Manager
    from gateway.inputs.rdm.responder import Responder
    from gateway.network.datagrams import Datagrams
    from gateway.protocols import MalformedError, artnet, ddp, fseq, rdm_artnet
    from gateway.protocols.osc import parse as parse_osc
    from gateway.protocols.osc_framing import Deframer
    from gateway.protocols.oscquery import parse as parse_subscription
    from gateway.protocols.timecode import ArtTimeCode, MidiParser
    from gateway.runtime.input_stats import InputStats
    from gateway.show.desk import Desk
    from gateway.show.errors import CommandError, cause_of
    from gateway.show.looks.animations import EffectBatch
    from gateway.show.looks.saved import SavedState
    from gateway.show.repatch.amended_plan import RefusedError, amended, edited
    from gateway.show.repatch.changes import SavedChanges
    from gateway.show.repatch.console_changes import ConsoleChanges
    from gateway.show.timecode.before_cues import BeforeCues, SavedBeforeCues
    from gateway.show.timecode.cue_runner import CueRunner
    from gateway.show.timecode.readings import Source, reading_of
    from gateway.show.timecode.status import timecode_status
    from gateway.state.store import StateStore
    from gateway.web.commands import parse_object
    from gateway.web.errors import HttpError
    from hardware.machine import Machine
    from hardware.machine.pi import find_pi
    from mappings.errors import MappingError
    from mappings.loader import EXAMPLES, load
    from mappings.model.commands import COMMANDS
    from tests.support import fseq as sequences
    from tests.support import packets
    from tests.support import rdm as console
    from tests.support.backlog import Backlog
    from tests.support.bench import SENDER, Bench, strip
    from tests.support.controls import DeskOnly
    from tests.support.timecode import art_timecode, full_frame, quarter_frames

STORED = Path(__file__).with_name("compatibility") / "version-1"
NEXT = b"\xfe\xfe"
"""Divides one input into several packets."""


def render_all(desk):
    animations = desk.animations
    for rows in animations.rows_of(desk.looks)[:, None]:
        for key, _ in animations.alike(rows, 1e9):
            EffectBatch(animations, key, rows, Grid.whole((4, 2))).play(1e9)


def live(folder):
    patches = {"sacn": {"universe": 1}, "artnet": {"universe": 0, "mode": "fixture"}, "ddp": {}}
    bench = Bench({"strips": {"s": strip(200)}, "segments": {"a": {"strip": "s"} | patches}})
    receivers = bench.scheduler.receivers

    backlog, lighting = Backlog([]), (receivers.sacn.repeats, receivers.artnet.repeats)
    batches = [Datagrams(backlog, head_bytes=each.shape.size, singly=True) for each in lighting]

    def is_a_repeat(kind, packet, now):
        backlog.waiting.append((packet, (SENDER, (5568, 6454)[kind])))
        batches[kind].read()
        return not list(lighting[kind].take(batches[kind], b"", now))

    def receive(kind, packet, now):
        if kind % 3 < 2 and is_a_repeat(kind % 3, packet, now):
            return
        if kind % 3 == 0:
            receivers.sacn.receive(packet, (SENDER, 5568), now)
            Streams("sacn").receive(packet, SENDER, now)
        elif kind % 3 == 1 and isinstance(message := artnet.parse(packet), artnet.Dmx):
            receivers.artnet.receive_dmx(message, (SENDER, 6454), now, packet)
        elif kind % 3 == 1:
            receivers.artnet.receive_sync(SENDER, now)
        elif isinstance(message := ddp.parse(packet), ddp.Data):
            receivers.ddp.receive_data(message, SENDER, now)

    def feed(data):
        for piece in filter(None, data.split(NEXT)[:8]):
            with suppress(MalformedError):
                receive(piece[0], piece[1:], bench.clock.now)
            bench.scheduler.after_batch(True, bench.clock.now)
            bench.wait(piece[0] / 1000)
        bench.frames().clear()
        bench.writers["s"].times.clear()

    sacn = [packets.sacn(1, b"abc", 1, sync_universe=7), packets.sacn_sync(7, 1)]
    sacn.append(packets.sacn_draft(1, b"abc", 2))
    sacn += [
        packets.sacn(2, b"ab", 2, start_code=0xDD, source="b"),
        packets.sacn(1, b"", 9, options=0x40),
    ]
    others = [
        b"\0" + (NEXT + b"\0").join(packets.sacn(1, b"abc", number) for number in range(4)),
        b"\1" + packets.art_dmx(0, bytes(range(200, 208))),
        b"\1" + packets.art_poll(target=(0, 9)),
    ]
    return feed, [
        b"\0" + (NEXT + b"\0").join(sacn),
        *others,
        b"\2" + packets.ddp(b"abc", timecode=1),
    ]


def rdm(folder):
    stored = STORED.with_name("rdm-version-1")
    plan, runner = load(stored / "mapping.yaml"), asyncio.Runner()
    desk, ports = Desk(plan, SavedState(), 0), Derived(None, directory(plan, 0x7FF0))
    strips = dict.fromkeys(
        plan.strips, SimpleNamespace(status=lambda: SimpleNamespace(current_ma=9))
    )
    receiver = SimpleNamespace(
        stats=InputStats(""), cancel_merge=lambda *_: None, clear=lambda _: None
    )

    async def apply(edit):
        try:
            changes.adopt(edited(changes.amended, edit))
        except RefusedError as error:
            return str(error)
        ports.value = directory(changes.amended.plan, 0x7FF0)
        return None

    changes = ConsoleChanges(
        amended(plan, ()), apply, StateStore(plan, remember=False).saver(SavedChanges)
    )
    responder = Responder(desk, lambda: strips, changes, receiver.stats)
    manager = Manager(ports, responder, changes, desk, receiver, lambda *_: None)

    async def play(data):
        await changes.undo()
        with suppress(ValidationError):
            amended(plan, SavedChanges.model_validate_json(data).changes)
        for piece in data.split(NEXT)[:8]:
            # Few mutations would get past the checksum, so each is also tried with a right one.
            for packet in piece, piece[:-2] + ((0xCC + sum(piece[24:-2])) % 65536).to_bytes(2):
                with suppress(MalformedError):
                    if isinstance(message := artnet.parse(packet), rdm_artnet.Message):
                        await manager.carry_out(message, Console(SENDER, len, lambda: None))

    uid = next(iter(ports.value[0].devices))
    asked = [(console.GET, 0x60, b""), (console.GET, 0x121, b"\0\1"), (console.GET, 0xE1, b"\2")]
    asked += [(console.SET, 0xF0, b"\0\x65"), (console.SET, 0xE0, b"\3"), (console.SET, 0x82, b"a")]
    return lambda data: runner.run(play(data)), [
        (stored / "state/rdm.json").read_bytes(),
        console.tod_request(0, 1) + NEXT + console.tod_flush(0),
        console.art_address(net=0x81, outputs=(0x85,), short_name=b"a", command=0x10),
        *(console.art_rdm(0, uid, *each) for each in asked),
    ]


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


def timecode(folder):
    plan = load(EXAMPLES / "finale.yaml")

    def readings(packet, midi, osc_reader, now):
        for stated, frames_since, is_full_frame in midi.feed(packet):
            reading = reading_of(stated, Source("midi", ""), now, frames_since)
            yield reading._replace(only_locates=is_full_frame)
        with suppress(MalformedError):
            if isinstance(message := artnet.parse(packet), ArtTimeCode):
                yield reading_of(message.time, Source("artnet", SENDER), now)
        with suppress(MalformedError, CommandError):
            for message in parse_osc(packet, lambda _: None):
                yield osc_reader.read(message.values, SENDER, now)

    def feed(data):
        desk, parsers, now = Desk(plan, SavedState(), 0), (MidiParser(), TimecodeReader()), 0
        cues = CueRunner(desk, BeforeCues(desk, SavedBeforeCues()))
        for piece in filter(None, data.split(NEXT)[:16]):
            now += piece[0] / 100
            desk.timecode.tick(now)
            for reading in readings(piece[1:], *parsers, now):
                desk.timecode.receive(reading)
            cues.step(now)
            timecode_status(desk, now)

    labels = [f"01:00:10:{frame:02}" for frame in range(0, 16, 2)]
    streams = [
        map(art_timecode, labels),
        [full_frame("01:00:00:00"), *(b"".join(quarter_frames(each)) for each in labels)],
        [packets.osc("/timecode", each) for each in labels],
        [packets.osc("/timecode", 1, 0, 9, 0, "29.97 df"), packets.osc("/timecode", 3600.5)],
    ]
    return feed, [NEXT.join(b"\x08" + packet for packet in each) for each in streams]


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


def mapping(folder):
    path = folder / "mapping.yaml"

    def feed(data):
        path.write_bytes(data)
        with suppress(MappingError):
            load(path)

    examples = Path(sys.modules["mappings"].__file__).parent.glob("examples/*.yaml")
    own = b"""version: 1
strips: {s: {part: APA102, pixels: 9, output: spi}}
palettes: {a: [rgb(9, 0, 0), 2700K], b: {0: red, 30%: "#00f"}}
effects:
  c: {color: noise(x, t), palette: a}
  d:
    let: {e: p - t}
    level: |
      wave(e)  # why
      * size
"""
    return feed, [own, *(each.read_bytes() for each in (STORED / "mapping.yaml", *examples))]


def formula(folder):
    warnings.simplefilter("error")
    grids = Grid.whole((5, 1)), Grid.whole((3, 2), (1, 1)).towards("around")

    def feed(data):
        level, *others = data.decode(errors="replace").split("@")
        definition = Definition(level, *others[:1], let=dict(zip("abc", others[1:], strict=False)))
        if definition.mistakes():
            return
        effect = definition.effect("own", 200, {})
        for grid in grids:
            segments = len(grid.counts)
            look = Inputs.plain(np.full(segments, 3e7), np.ones((segments, 4), np.float32))
            picture = effect.paint(grid, look)
            assert picture.dtype == np.float32
            assert len(picture) in (segments, len(grid.index))
            assert ((picture >= 0) & (picture <= 1.0001)).all()

    return feed, [
        b"wave(p * 3 - t) ** (1 + 4 * intensity)@noise(x * 2, y * 2, t / 4)",
        b"a if 0 < b <= 1 and not i % 2 else 1 / 0@log(-a)@random(i, floor(t))@sin(a) // size",
        b"clamp(t, 1e3, n) ? smoothstep(0, x, -t) : mix(tri(z), 2 ^ row, square(t, .1)) # why",
    ]


def clip(folder):
    def feed(data):
        with suppress(fseq.FseqError):
            reader = fseq.Reader(io.BytesIO(data), range(2, 14))
            last = reader.header.frames - 1
            for number in 0, min(1, last), last, last // 2:
                assert len(reader.frame(number)) == 12
            reader.verify(1 << 20)

    frames = [bytes([number] * 9) for number in range(25)]
    seeds = [
        sequences.version_2(frames, compression=compression, ranges=ranges)
        for compression in sequences.CODES
        for ranges in ([], [(1, 4), (9, 5)])
    ]
    return feed, [sequences.version_1(frames), *seeds]


def boot(folder):
    (folder / "proc/device-tree").mkdir(parents=True)
    (folder / "proc/device-tree/model").write_text("Raspberry Pi 4 Model B")
    (folder / "boot").mkdir()

    def feed(data):
        (folder / "boot/config.txt").write_bytes(data)
        pi = find_pi(Machine(folder))
        pi.number("core_freq", 0), pi.is_on("spi"), pi.has_overlay("spi1-1cs")

    return feed, [b"[pi4]\ncore_freq=500\n[all]\ninclude more.txt\ndtparam=spi=on\ndtoverlay=a,b=1"]


TARGETS = {
    target.__name__: target
    for target in (live, rdm, osc, oscquery, timecode, mqtt, api, mapping, formula, clip, boot)
}


def fuzz(name, seconds):
    logging.disable()
    with tempfile.TemporaryDirectory() as scratch:
        feed, seeds = TARGETS[name](Path(scratch))
        (corpus := Path(scratch, "corpus")).mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed)
        atheris.Setup([name, str(corpus), f"-max_total_time={seconds}", "-timeout=10"], feed)
        atheris.Fuzz()


def main(seconds="60", name=None):
    if name:
        return fuzz(name, seconds)
    failures = 0
    for each in TARGETS:  # atheris ends its process, so each target gets one
        command = [sys.executable, "-m", "tests.fuzz", seconds, each]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        print(each, *done.stdout.splitlines()[-40 if done.returncode else -1 :], sep="\n  ")
        failures += bool(done.returncode)
    return failures


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
