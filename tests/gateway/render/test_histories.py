"""Seeded histories of streams, commands and reloads, against a plain model of the owner rules.

Every level is a grey whose band tells where it came from, and a stream's changes with each frame.
"""

import itertools
import random

import pytest

from mappings.model.commands import SetLook
from tests.support.bench import Bench, strip

BANDS = {"sacn": 10, "artnet": 70, "ddp": 130}
UNIVERSES = range(1, 7)
SYNC_UNIVERSE = 99


class History:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.on_loss = {name: self.random.choice(["look", "hold", "black"]) for name in "abc"}
        self.modes = {name: self.random.choice(["rgb", "rgb16", "solid"]) for name in "abc"}
        self.sources = dict.fromkeys("abc", "auto")
        self.looks = dict.fromkeys("abc", 200)
        self.streams = {}
        """The options of each stream that runs."""
        self.levels = {}
        self.expected = dict(self.looks)
        self.lost = set()
        self.frame_numbers = itertools.count()
        self.bench = Bench(self.mapping())
        self.bench.command(*(SetLook(segment=name, color="#c8c8c8") for name in "abc"))
        self.bench.wait()

    def mapping(self):
        """Segment c spans both strips. Directions and `hd` differ from call to call."""
        places = {
            "a": {"strip": "s", "count": 3},
            "b": {"strip": "t", "offset": 2},
            "c": {"spans": [{"strip": "s", "offset": 3}, {"strip": "t", "count": 2}]},
        }
        segments = {}
        for name, place in places.items():
            mode = {"mode": self.modes[name]}
            patch = mode | {"universe": 1 + 2 * (name == "c"), "universe_size": 6}
            segments[name] = place | {"sacn": patch, "artnet": patch, "ddp": mode}
            segments[name] |= {"on_loss": self.on_loss[name], "loss_fade": 0}
            segments[name]["reverse"] = self.random.random() < 0.5
        strips = {name: strip(5, hd=self.random.random() < 0.5) for name in "st"}
        return {"strips": strips, "segments": segments}

    def invalidate(self):
        bench, choice, name = self.bench, self.random.choice, self.random.choice("abc")
        match choice(["stream", "stream", "stream", "source", "look", "reload"]):
            case "stream":
                self.start_or_stop(choice(list(BANDS)))
            case "source":
                self.sources[name] = choice(["auto", "auto", "live", "look"])
                bench.command(SetLook(segment=name, source=self.sources[name]))
            case "look":
                self.looks[name] = level = self.random.randrange(200, 256)
                self.lost.discard(name)
                bench.command(SetLook(segment=name, color="#" + f"{level:02x}" * 3))
            case "reload":
                bench.reload(self.mapping())

    def start_or_stop(self, protocol):
        choice = self.random.choice
        if self.streams.pop(protocol, None) is None:
            self.streams[protocol] = {
                "priority": choice([50, 100, 150]) if protocol == "sacn" else 100,
                "order": self.random.sample(UNIVERSES, len(UNIVERSES)),
                "sync": choice([0, SYNC_UNIVERSE]),
                "per_address": choice([False, True]),
            }
        elif protocol == "sacn" and choice([False, True]):
            for universe in UNIVERSES:
                self.bench.terminate(universe)

    def play(self, pause_s):
        bench, number = self.bench, next(self.frame_numbers)
        for protocol, stream in self.streams.items():
            self.levels[protocol] = level = BANDS[protocol] + number % 50
            if protocol == "ddp":
                bench.ddp([level] * 24)
                continue
            for universe in stream["order"]:
                if protocol == "artnet":
                    bench.artnet(universe, [level] * 6)
                else:
                    self.send_sacn(universe, level, stream)
                bench.wait(0.00002)
            if protocol == "sacn" and stream["sync"]:
                bench.sacn_sync(SYNC_UNIVERSE)
        bench.wait(pause_s)

    def send_sacn(self, universe, level, stream):
        fields = {"priority": stream["priority"], "sync_universe": stream["sync"]}
        self.bench.sacn(universe, [level] * 6, **fields)
        if stream["per_address"]:
            self.bench.sacn(universe, [stream["priority"]] * 6, start_code=0xDD, **fields)

    def kind(self, name):
        if self.sources[name] == "look":
            return "look"
        if self.streams:
            running = (protocol for protocol in BANDS if protocol in self.streams)
            return max(running, key=lambda protocol: self.streams[protocol]["priority"])
        if name in self.lost and self.on_loss[name] != "look":
            return self.on_loss[name]
        return "black" if self.sources[name] == "live" else "look"

    def step(self):
        """Disturbs the show and lets it settle. Returns the levels that each segment may show."""
        before = {name: self.kind(name) for name in "abc"}
        allowed = {name: {level} for name, level in self.expected.items()}
        running = {protocol: self.levels[protocol] for protocol in self.streams}
        self.invalidate()
        for name in "abc":
            allowed[name].add(running.get(self.kind(name)))
            if self.streams or self.sources[name] == "look":
                self.lost.discard(name)
            elif before[name] in BANDS:
                self.lost.add(name)
        for pause_s in [0.023] * 8 + [1.5] * 7:
            self.play(pause_s)
            for name in "abc":
                kind = self.kind(name)
                levels = self.levels | {"look": self.looks[name], "black": 0}
                self.expected[name] = levels.get(kind, self.expected[name])
                allowed[name] |= {self.expected[name], levels.get(before[name])}
        return allowed


SHARES = {"s": {"a": slice(3), "c": slice(3, 5)}, "t": {"c": slice(2), "b": slice(2, 5)}}


@pytest.mark.parametrize("seed", range(6))
def test_strips_follow_the_owner_rules_with_no_tear_blink_or_stale_level(seed):
    history = History(seed)
    for name in SHARES:
        history.bench.history(name)
    for _ in range(30):
        allowed = history.step()
        for name, shares in SHARES.items():
            frames = history.bench.history(name)
            for segment, leds in shares.items():
                for frame in frames:
                    (level,) = set(itertools.chain(*frame[leds]))
                    assert level in allowed[segment]
                assert history.bench.shown(name)[leds][0] == (history.expected[segment],) * 3
