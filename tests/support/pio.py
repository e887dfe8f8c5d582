"""Replays what fake_pio.c recorded in rp2040-pio-emulator, and gives each pin's waveform.

It shares no code with the gateway. Register fields are those of the RP2040 datasheet, 3.7.
"""

import struct
import subprocess
from collections import deque
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from pioemu import State, emulate

from tests.support.programs import need

CLOCK_HZ = 200_000_000
RECORD = struct.Struct("<QIII")
PIO_FUNCTION = 7


@dataclass
class Machine:
    memory: list = field(default_factory=list)
    registers: tuple = ()
    state: State | None = None
    buffer_bytes: int = 0
    is_enabled: bool = False
    last: "Frame | None" = None


@dataclass
class Frame:
    """One transfer. It is emulated when first asked for, from where the one before left off."""

    start: float
    machine: Machine
    before: "Frame | None"
    data: bytes
    outputs: int
    """The pins that the PIO could move."""
    inverted: int
    stopped_at: float | None = None

    @property
    def tick_hz(self):
        return CLOCK_HZ * 65_536 / self.machine.registers[0]

    @property
    def span(self):
        pinctrl = self.machine.registers[3]
        return range(pinctrl & 31, (pinctrl & 31) + (pinctrl >> 20 & 63))

    @property
    def end(self):
        return self.start + len(self._run[0]) / self.tick_hz

    @property
    def pins(self):
        moved = int(np.bitwise_or.reduce(self._run[0]))
        return [pin for pin in range(28) if moved >> pin & 1]

    def line(self, pin):
        """A sample a tick, and then a millisecond at rest."""
        levels = np.pad(self._run[0], (0, round(self.tick_hz / 1000))) ^ self.inverted
        return (levels >> pin & 1).astype(np.uint8)

    @cached_property
    def _run(self):
        _, execctrl, shiftctrl, _ = self.machine.registers
        words = deque(np.frombuffer(self.data, "<u4").tolist())
        state = self.before._run[1] if self.before else self.machine.state
        steps = emulate(
            self.machine.memory,
            stop_when=lambda *_: False,
            initial_state=replace(state, transmit_fifo=deque([words.popleft()])),
            auto_pull=bool(shiftctrl >> 17 & 1),
            pull_threshold=shiftctrl >> 25 & 31 or 32,
            shift_osr_right=bool(shiftctrl >> 19 & 1),
            wrap_target=execctrl >> 7 & 31,
            wrap_top=execctrl >> 12 & 31,
        )
        # The datasheet maps MOV PINS as it does OUT, but the emulator's always begins at pin 0.
        first, movable = self.span.start, self.outputs & sum(1 << pin for pin in self.span)
        levels, ticks = [], []
        for before, state in steps:
            if replace(before, clock=state.clock) == state:  # it waits for the next frame
                break
            while words and len(state.transmit_fifo) < 4:
                state.transmit_fifo.append(words.popleft())
            levels.append(state.pin_values << first & movable)
            ticks.append(state.clock - before.clock)
        assert not words
        assert not levels[-1], "a pin idles high"
        return np.repeat(np.array(levels, np.uint32), ticks), state


class Pio:
    def __init__(self, folder: Path):
        self.path, shim = folder / "pio0", folder / "fake_pio.so"
        self.path.touch()
        source = Path(__file__).with_name("fake_pio.c")
        subprocess.run([need("cc"), "-O1", "-shared", "-fPIC", "-o", shim, source], check=True)
        self.env = {"LD_PRELOAD": str(shim), "FAKE_PIO": str(self.path)}
        self.machines = {}
        """Those that are claimed now, by number."""
        self._frames, self._memory = [], [0] * 32
        self._read = self._directions = self._functions = self._inverted = 0
        self._levels = 0xFFFFFFF  # whatever an earlier program left

    def frames(self, since=0):
        raw = self.path.read_bytes()
        while self._read + RECORD.size <= len(raw):
            at_ns, request, result, length = RECORD.unpack_from(raw, self._read)
            start = self._read + RECORD.size
            middle = start + (request >> 16 & 0x3FFF)
            if (end := middle + length) > len(raw):
                break
            self._read = end
            if request:
                self._obey(at_ns / 1e9, request & 255, result, raw[start:middle], raw[middle:end])
            else:
                self._close(at_ns / 1e9, result)
        return [frame for frame in self._frames if frame.start >= since]

    def _close(self, at, machines):
        for number in range(4):
            if machines >> number & 1 and (last := self.machines.pop(number).last):
                last.stopped_at = at

    def _obey(self, at, call, result, arguments, data):
        halves = struct.unpack(f"<{len(arguments) // 2}H", arguments)
        words = struct.unpack_from(f"<{len(arguments) // 4}I", arguments)
        machine = self.machines.get(halves[0])
        match call:
            case 0 | 3:
                assert halves[1] == 0  # to the machine
                machine.buffer_bytes = words[1] if call else halves[2]
            case 1 | 2:
                assert machine.is_enabled
                assert len(data) <= machine.buffer_bytes, "the frame takes several buffers"
                outputs = self._directions & self._functions
                machine.last = Frame(at, machine, machine.last, data, outputs, self._inverted)
                self._frames.append(machine.last)
            case 11:
                for place, opcode in enumerate(halves[2 : 2 + halves[0]], result):
                    self._memory[place] = opcode if opcode >> 13 else opcode + result  # a jump
            case 20:
                self.machines[result] = Machine()
            case 30:
                machine.memory, machine.registers = list(self._memory), words[1:]
                machine.state = State(program_counter=halves[1], pin_directions=self._directions)
            case 35:
                self._levels = self._levels & ~words[2] | words[1] & words[2]
            case 36:
                self._directions = self._directions & ~words[2] | words[1] & words[2]
            case 37:
                self.machines[halves[0].bit_length() - 1].is_enabled = bool(arguments[2])
            case 51:
                assert halves[1] == PIO_FUNCTION
                assert not self._levels >> halves[0] & 1, "a pin was taken while high"
                self._functions |= 1 << halves[0]
            case 53:
                self._inverted = self._inverted & ~(1 << halves[0]) | halves[1] << halves[0]
