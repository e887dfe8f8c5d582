"""The merger against a plain model of the rules, over random histories."""

import random
from dataclasses import dataclass

import pytest

from tests.support.receivers import Bench, plan_for

SLOTS = 6
LOSS_MS, OUTLIVES_MS = 2500, 100
STEPS_MS = [7, 7, 28, 28, 63, 301, 903, 1701]
"""Multiples of 7, so that no sum of them lands on a time-out exactly."""


@dataclass
class Sender:
    heard_ms: int
    levels: list[int] | None = None
    priority: int = 0
    per_address: list[int] | None = None
    per_address_ms: int = 0
    doubt_ends_ms: int | None = None
    """Once it is gone: the others must be heard after this, or be gone too."""

    def priority_of(self, slot):
        if self.per_address is None:
            return max(self.priority, 1)
        return min(self.per_address[slot], 200) if slot < len(self.per_address) else 0


class Model:
    def __init__(self):
        self.senders = {}

    def levels(self, name, levels, priority, now_ms):
        sender = self.senders.setdefault(name, Sender(now_ms))
        sender.levels, sender.priority = levels, priority
        sender.heard_ms, sender.doubt_ends_ms = now_ms, None

    def per_address(self, name, priorities, now_ms):
        sender = self.senders.setdefault(name, Sender(now_ms))
        if sender.doubt_ends_ms is None:
            sender.per_address, sender.per_address_ms = priorities, now_ms

    def terminate(self, name, now_ms):
        if name in self.senders and self.senders[name].doubt_ends_ms is None:
            self.senders[name].doubt_ends_ms = now_ms + OUTLIVES_MS
            self._settle()

    def tick(self, now_ms):
        for sender in self._staying().values():
            if now_ms - sender.heard_ms >= LOSS_MS:
                sender.doubt_ends_ms = now_ms
            elif sender.heard_ms - sender.per_address_ms >= LOSS_MS:
                sender.per_address = None
        self._settle()

    def shown(self):
        sending = [each for each in self.senders.values() if each.levels is not None]
        if not any(each.priority_of(slot) for each in sending for slot in range(SLOTS)):
            return None
        merged = []
        for slot in range(SLOTS):
            present = [each for each in sending if slot < len(each.levels)]
            top = max((each.priority_of(slot) for each in present), default=0)
            levels = [each.levels[slot] for each in present if each.priority_of(slot) == top]
            merged.append(max(levels) if top else 0)
        return list(bytes(merged).rstrip(b"\0"))

    def _staying(self):
        return {name: each for name, each in self.senders.items() if each.doubt_ends_ms is None}

    def _settle(self):
        doubts = [each.doubt_ends_ms for each in self.senders.values() if each.doubt_ends_ms]
        heard = [each.heard_ms for each in self._staying().values() if each.levels is not None]
        if all(heard_ms >= doubt_ms for heard_ms in heard for doubt_ms in doubts):
            self.senders = self._staying()


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return plan_for(tmp_path_factory.mktemp("model"), "sacn")


@pytest.mark.parametrize("seed", range(12))
def test_the_merger_shows_what_the_model_does_after_every_event(plan, seed):
    dice, bench, model, now_ms = random.Random(seed), Bench(plan, "sacn"), Model(), 1_000_000
    names = "abcd"[: 1 + seed % 4]
    priority_and_length = dict.fromkeys(names, (100, SLOTS))
    for step in range(1500):
        name = dice.choice(names)
        if dice.random() < 0.1:
            priority_and_length[name] = (
                dice.choice([0, 1, 100, 100, 150, 200]),
                dice.randint(0, SLOTS),
            )
        priority, length = priority_and_length[name]
        event = dice.choices(["levels", "per address", "terminate", "tick"], [12, 1, 1, 6])[0]
        if event == "levels":
            levels = [dice.choice([0, 1, 128, 255]) for _ in range(length)]
            bench.sacn(levels, source=name, priority=priority)
            model.levels(name, levels, priority, now_ms)
        elif event == "per address":
            priorities = dice.choices([0, 1, 100, 150, 200, 255], k=dice.randint(0, SLOTS))
            bench.sacn_priorities(priorities, source=name, priority=priority)
            model.per_address(name, priorities, now_ms)
        elif event == "terminate":
            bench.sacn_terminate(source=name)
            model.terminate(name, now_ms)
        else:
            now_ms += dice.choice(STEPS_MS)
            bench.now = now_ms / 1000
            bench.tick()
            model.tick(now_ms)
        assert bench.shown() == model.shown(), f"step {step}: {event} of {name}"
