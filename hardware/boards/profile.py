"""What a board's file may say: the facts of a family of Raspberry Pis, as data."""

from hardware.values.settings import Settings


class Model(Settings):
    filters: tuple[str, ...]
    """The sections of config.txt that it obeys."""
    mini_uart: bool = False
    """Whether the mini UART is the primary one, so that `enable_uart` pins the core clock."""


class SpiController(Settings):
    """Pins are GPIO numbers."""

    data: int
    clock: int
    data_in: int
    selects: tuple[int, ...]
    dma: bool
    """In the stock device tree."""
    overlay: str
    """With {} for the number of chip selects."""
    dtparam: str | None = None
    """The usual way to turn it on, if it has one. That takes every chip select."""
    on_header: bool = True

    def config_line(self, selects: int = 1) -> str:
        if self.dtparam:
            return f"dtparam={self.dtparam}=on"
        return f"dtoverlay={self.overlay.format(selects)}"


class CoreClock(Settings):
    idle_mhz: int
    full_mhz: int
    full_with_4kp60_mhz: int | None = None
    pin_at_full: bool = False
    """Whether to pin it at its full rate. Otherwise the idle rate is the safe one."""


class Ws281x(Settings):
    """What rpi_ws281x meets on this board."""

    third_ns: float
    """A third of a bit, as the board's oscillator divides."""
    unsafe_dma: dict[str, tuple[int, ...]]
    """The channels, under the reason."""
    unknown_revisions: tuple[str, ...] = ()
    """Those missing from the list in rpi_ws281x 5.0.0."""


class Pio(Settings):
    """The programmable I/O block behind /dev/pio0."""

    gpios: int
    machines: int
    clock_mhz: int
    first_kernel: str
    first_eeprom: str
    """The date of the oldest that is known to work."""


class Gpio(Settings):
    label: str
    """Of the header's chip. Unlike the chip's number, it is the same under every kernel."""
    usual_paths: tuple[str, ...]
    internal_labels: tuple[str, ...]
    """How the labels of the chips that run the board itself begin."""
    module: str
    """The driver, as /sys/module names it."""


class Board(Settings):
    name: str
    source: str
    models: dict[str, Model]
    """By how the model's name goes on after "Raspberry Pi"."""
    gpio: Gpio
    spi: dict[int, SpiController]
    boot_flash_spi: int | None = None
    core_clock: CoreClock | None
    """None where SPI has a clock of its own."""
    ws281x: Ws281x | None
    pio: Pio | None = None
