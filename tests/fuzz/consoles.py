"""The targets for what consoles send: levels, RDM and timecode."""

import asyncio
from contextlib import suppress
from types import SimpleNamespace

from pydantic import ValidationError

from gateway.cli.monitor.streams import Streams
from gateway.handles import Derived
from gateway.inputs.osc.timecode import TimecodeReader
from gateway.inputs.rdm.directory import directory
from gateway.inputs.rdm.manager import Console, Manager
from gateway.inputs.rdm.responder import Responder
from gateway.network.datagrams import Datagrams
from gateway.protocols import MalformedError, artnet, ddp, rdm_artnet
from gateway.protocols.osc import parse as parse_osc
from gateway.protocols.timecode import ArtTimeCode, MidiParser
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.looks.saved import SavedState
from gateway.show.repatch.amended_plan import RefusedError, amended, edited
from gateway.show.repatch.changes import SavedChanges
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.timecode.before_cues import BeforeCues, SavedBeforeCues
from gateway.show.timecode.cue_runner import CueRunner
from gateway.show.timecode.readings import Source, reading_of
from gateway.show.timecode.status import timecode_status
from gateway.state.store import StateStore
from mappings.loader import EXAMPLES, load
from tests.fuzz.common import NEXT, STORED
from tests.support import packets
from tests.support import rdm as console
from tests.support.backlog import Backlog
from tests.support.bench import SENDER, Bench, strip
from tests.support.timecode import art_timecode, full_frame, quarter_frames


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
