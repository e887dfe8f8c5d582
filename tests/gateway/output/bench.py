"""Drivers on chip models, in a time that only passes when a test says so."""

import math

from gateway.output.driver import Driver
from gateway.output.power import StripPower
from hardware.encoders import encoder_for
from hardware.simulator import chain_of


class Bench:
    def __init__(self):
        self.now = 0.0
        self.benched = []
        self.after_each_write = lambda: None

    def add(self, strip, budget=None, switch=None):
        self.benched.append(Benched(self, strip, StripPower(strip, budget, switch)))
        return self.benched[-1]

    def run(self, seconds):
        end = self.now + seconds
        for _ in range(100_000):
            first = min(self.benched, key=Benched.next_at)
            if first.next_at() > end:
                self.now = max(self.now, end)
                return
            self.now = max(self.now, first.next_at())
            first.turn()
        raise AssertionError("the drivers never come to rest")


class Benched:
    """Plays the writer."""

    def __init__(self, bench, strip, power):
        self.bench, self.strip, self.power = bench, strip, power
        self.encoder = encoder_for(strip)
        self.driver = Driver(strip, self.encoder, power)
        self.chain = chain_of(strip.part, strip.pixels, strip.order)
        self.writes = []
        self.turns = 0
        self.mail = None
        self.woken = self.hung = self.failing = False
        power.connect(lambda: setattr(self, "woken", True))

    def post(self, frame, then=0.02):
        """With `then=None`, no strip gets a turn before the next post."""
        self.mail = frame
        if self.power.is_shared:
            self.driver.announce(frame, self.bench.now)
        if then is not None:
            self.bench.run(then)

    def next_at(self):
        driver = self.driver
        if self.hung:
            return math.inf
        called = self.woken or self.mail is not None
        return driver.not_before if called else max(driver.not_before, driver.due_at)

    def turn(self):
        bench, driver = self.bench, self.driver
        self.woken = False
        self.turns += 1
        if self.mail is not None and not driver.mid_wake:
            driver.show(self.mail)
            self.mail = None
        if (transfer := driver.plan(started := bench.now)) is None:
            return
        self.writes.append((started, bytes(transfer.data)))
        if self.failing:
            driver.failed(started)
            return
        self.chain.receive(bytes(transfer.data), self.encoder.clock_hz or 8e6, started)
        bench.now += self.encoder.wire_s
        bench.after_each_write()
        driver.sent(transfer, started, bench.now)

    def times(self):
        return [at for at, _ in self.writes]

    def words(self):
        """Each clocked frame's pixels, in hexadecimal."""
        return [data[4 : 4 + 4 * self.strip.pixels].hex(" ", 4) for _, data in self.writes]

    def drawn_ma(self):
        """From the chip model and the part's figures, not from the gateway's estimate."""
        part, asleep = self.strip.part, self.chain.asleep
        chips_ma = (~asleep).sum() * part.idle_ma + asleep.sum() * (
            part.sleep.current_ma if part.sleep else 0
        )
        return chips_ma + self.chain.light.sum() * part.channel_ma
