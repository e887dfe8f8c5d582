import pytest

from hardware.checks import problems
from hardware.parts import Part, built_in_parts
from hardware.power.supply import Relay, Supply
from tests.hardware.strips import SINGLE_WIRE, ddp, make_strip, simulator, spi, ws281x

CLOCK = ("output", "clock_hz")
NO_CODE_FITS = Part.model_validate(
    {
        "name": "picky",
        "order": "RGB",
        "single_wire": dict.fromkeys(["t0h_ns", "t0l_ns", "t1l_ns"], (300, 301))
        | {"t1h_ns": (900, 901), "reset_us": 50},
    }
)


def pair(first, second, part="WS2812B"):
    return [make_strip(part, 10, first, name="a"), make_strip(part, 10, second, name="b")]


def fed(name, supply_name, output=None, **supply):
    return make_strip(
        pixels=100, output=output, name=name, supply_name=supply_name, supply=Supply(**supply)
    )


@pytest.mark.parametrize("part", built_in_parts())
def test_every_part_works_with_its_defaults(part):
    assert problems([make_strip(part, 100, spi())]) == []


@pytest.mark.parametrize(
    "strips",
    [
        [make_strip(output=spi(clock_hz="15 MHz"), pixels=20_000)],
        [make_strip("NOM50S20ICSV", output=ws281x())],
        pair(spi("/dev/spidev0.0"), spi("/dev/spidev1.0"), SINGLE_WIRE),
        pair(spi("/dev/spidev1.0"), spi("/dev/spidev11.0"), SINGLE_WIRE),
        pair(ws281x(18), ws281x(13)),
        pair(ws281x(18), ws281x(21, dma=9)),
        pair(ddp(), ddp(offset=30)),
        pair(ddp(), ddp(port=4049)),
        pair(simulator(), simulator()),
        [fed(name, "main", max_current="300mA", relay=Relay(gpio=17)) for name in "ab"],
    ],
)
def test_what_can_work_has_no_problem(strips):
    assert problems(strips) == []


@pytest.mark.parametrize(
    ("strips", "key", "words"),
    [
        ([make_strip(output=spi(clock_hz=15_000_001))], CLOCK, "15 MHz limit"),
        ([make_strip(output=simulator(clock_hz="20 MHz"))], CLOCK, "15 MHz limit"),
        ([make_strip(output=spi(clock_hz=8))], CLOCK, "like 8 MHz"),
        ([make_strip(SINGLE_WIRE, output=spi(clock_hz="2.4 MHz"))], CLOCK, "gives 3.2 MHz"),
        # Inside the windows as asked (T0H 448 ns), but a Pi gives 2.19 MHz (456 ns).
        ([make_strip("NOM50S20ICSV", output=spi(clock_hz="2.23 MHz"))], CLOCK, "by 6 ns"),
        ([make_strip(SINGLE_WIRE, output=simulator(clock_hz=10**9))], CLOCK, "miss the windows"),
        ([make_strip(NO_CODE_FITS, output=spi())], ("part",), "no SPI code"),
        ([make_strip(SINGLE_WIRE, 6000, spi())], ("pixels",), "65532"),
        ([make_strip(output=ws281x())], ("output", "type"), "needs a clock line"),
        ([make_strip("WS2812B", output=ws281x(10))], ("output", "gpio"), "type: spi"),
        ([make_strip("WS2812B", output=ws281x(dma=5))], ("output", "dma"), "SD card"),
        ([make_strip("WS2812B", 2701, ws281x())], ("pixels",), "2700"),
        ([make_strip("WS2801", hd=True)], ("hd",), "5-bit"),
        ([make_strip(output=ddp(), hd=True)], ("hd",), "DDP"),
        ([make_strip(order="RGBW", output=spi())], ("order",), "3 colours"),
        ([make_strip("SK6812-RGBW", white_balance=(1, 1, 1))], ("white_balance",), "R, G, B, W"),
        ([make_strip(pixels=100, max_current_ma=149)], ("max_current",), "150 mA"),
        (pair(spi("/dev/spidev0.0"), spi("/dev//spidev0.1")), ("output", "device"), "chip select"),
        (pair(ws281x(12), ws281x(18)), ("output", "gpio"), "PWM channel 0"),
        (pair(ws281x(18), ws281x(19, dma=9)), ("output", "dma"), "dma: 10"),
        (pair(ws281x(18), ws281x(21)), ("output", "dma"), "cannot share"),
        (pair(ddp(), ddp(offset=29)), ("output", "offset"), "offset to 30"),
        ([fed(name, "main", max_current="299mA") for name in "ab"], ("supply",), "300 mA"),
        ([fed(name, name, relay=Relay(gpio=17)) for name in "ab"], ("supply",), 'supply "a" uses'),
        ([fed("a", "main", spi(), relay=Relay(gpio=10))], ("supply",), 'strip "a" uses'),
    ],
)
def test_what_cannot_work_has_one_problem(strips, key, words):
    (problem,) = problems(strips)
    assert (problem.key, problem.fatal) == (("strips", strips[-1].name, *key), True)
    assert words in f"{problem.cause}. {problem.cure}"


@pytest.mark.parametrize(
    ("strip", "words"),
    [
        (make_strip(SINGLE_WIRE, output=ws281x()), "T0H window of NOM68S53ICSV by 17 ns"),
        (make_strip(SINGLE_WIRE, 1024, spi()), "spidev.bufsiz="),
        (make_strip("WS2801", 1366, spi()), "spidev.bufsiz="),
        (make_strip(output=ddp(), order="RGB"), "on the controller"),
    ],
)
def test_what_may_work_gets_a_warning(strip, words):
    (warning,) = problems([strip])
    assert not warning.fatal
    assert words in f"{warning.cause}. {warning.cure}"
