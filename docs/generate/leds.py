"""The built-in LED parts, and each Raspberry Pi's SPI buses."""

from docs.generate.markdown import table
from hardware.boards import boards
from hardware.boards.profile import SpiController
from hardware.parts import Part, built_in_parts
from hardware.pins.header import HEADER_PINS

"""By GPIO number, from Raspberry Pi's SPI page."""


def parts() -> str:
    headings = "Part", "Wire", "Order", "mA a colour", "mA idle", "Asleep"
    return table(headings, map(_part_row, built_in_parts().values()))


def buses(board_name: str) -> str:
    [board] = (each for each in boards() if each.name == board_name)
    rows = (_bus_row(number, bus) for number, bus in board.spi.items() if bus.on_header)
    return table(("`device`", "Data", "Clock", "Also takes", "DMA", "`config.txt`"), rows)


def _part_row(part: Part) -> tuple[str, ...]:
    def marked(key: str, text: str) -> str:
        return f"{text}\\*" if key in part.assumed else text

    return (
        f"`{part.name}`",
        f"clocked, at {part.clocked.usual_clock_hz / 1e6:g} MHz" if part.clocked else "single",
        marked("order", part.order),
        marked("channel_ma", f"{part.channel_ma:g}"),
        marked("idle_ma", f"{part.idle_ma:g}"),
        f"{part.sleep.current_ma * 1000:g} µA" if part.sleep else "",
    )


def _bus_row(number: int, bus: SpiController) -> tuple[str, ...]:
    selects = bus.selects if bus.dtparam else bus.selects[:1]
    return (
        f"`/dev/spidev{number}.0`",
        *(f"{gpio} (pin {HEADER_PINS[gpio]})" for gpio in (bus.data, bus.clock)),
        ", ".join(map(str, sorted([bus.data_in, *selects]))),
        "yes" if bus.dma else "no",
        f"`{bus.config_line()}`",
    )
