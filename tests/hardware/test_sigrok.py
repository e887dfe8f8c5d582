"""A second opinion on the waveforms, from a logic analyser's decoders."""

import re
import subprocess

import numpy as np
import pytest

from tests.hardware.strips import encoded, make_strip, noise
from tests.support.programs import need

# From the datasheets, in ns: T0H, T0L, T1H, T1L.
WINDOWS = {
    "NOM50S20ICSV": ((150, 450), (750, 1050), (750, 1050), (150, 450)),
    "NOM68S53ICSV": ((200, 400), (800, 20_000), (600, 1000), (200, 20_000)),
}
# What 3.2 MHz becomes on a Pi 5 or a 250 MHz core, and on a 400 MHz core.
REAL_CLOCKS_HZ = (3_125_000, 3_174_603)


@pytest.fixture
def sigrok(tmp_path):
    program = need("sigrok-cli")

    def decode(samples, rate_hz, channels, decoder, annotation):
        samples.astype(np.uint8).tofile(tmp_path / "wire.bin")
        source = f"binary:numchannels={channels}:samplerate={rate_hz}"
        options = ["-I", source, "-i", tmp_path / "wire.bin", "-P", decoder, "-A", annotation]
        done = subprocess.run(
            [program, *options], capture_output=True, encoding="utf-8", check=True
        )
        assert not done.stderr  # a decoder that fails still exits 0
        return done.stdout

    return decode


def bits(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


@pytest.mark.parametrize("part", [*WINDOWS, "WS2812B"])
def test_sigrok_reads_the_single_wire_colours(sigrok, part):
    strip = make_strip(part, 100)
    rate_hz = 2_380_952 if part == "WS2812B" else REAL_CLOCKS_HZ[0]
    line = bits(encoded(strip, noise(strip)))
    text = sigrok(line, rate_hz, 1, "rgb_led_ws281x:din=0", "rgb_led_ws281x=rgb")
    assert re.findall("#(.{6})", text) == [bytes(pixel).hex() for pixel in noise(strip)]


@pytest.mark.parametrize("clock_hz", REAL_CLOCKS_HZ)
@pytest.mark.parametrize("part", WINDOWS)
def test_sigrok_times_every_pulse_inside_its_window(sigrok, part, clock_hz):
    strip = make_strip(part, 20)
    text = sigrok(bits(encoded(strip, noise(strip))), clock_hz, 1, "timing:data=0", "timing=time")
    times = [
        float(n) * (1 if unit == "n" else 1000) for n, unit in re.findall(r": (\S+) (.)s", text)
    ]
    sent = bits(noise(strip)[:, [1, 0, 2]].tobytes())
    assert len(times) == 2 * len(sent) - 1  # the last low has no end
    for index, ns in enumerate(times):
        shortest, longest = WINDOWS[part][2 * sent[index // 2] + index % 2]
        assert shortest <= ns <= longest


@pytest.mark.parametrize(
    ("part", "end"),
    [("NOM61S41ICSV", [0]), ("LG-4516FRGB-T20A-A02", [0]), ("4516-TYPE102", [0xFFFFFFFF])],
)
def test_sigrok_reads_the_clocked_words(sigrok, part, end):
    strip = make_strip(part, 64)
    data = bits(encoded(strip, noise(strip)))
    samples = np.column_stack([data << 1, data << 1 | 1]).ravel()  # the clock is channel 0
    text = sigrok(samples, 16_000_000, 2, "spi:clk=0:mosi=1:wordsize=32", "spi=mosi-data")
    words = [0xFF << 24 | b << 16 | g << 8 | r for r, g, b in noise(strip).tolist()]
    assert [int(line.split()[-1], 16) for line in text.splitlines()] == [0, *words, *end]
