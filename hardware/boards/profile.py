"""The model of a board's YAML file, which holds the facts of a family of Raspberry Pis."""

from hardware.values.settings import Settings


class Model(Settings):
    """One model within a family, such as the Zero 2."""

    filters: tuple[str, ...]
    """The sections of config.txt that it obeys."""
    mini_uart: bool = False
    """Whether the mini UART is the primary one, so that `enable_uart` pins the core clock."""


class SpiController(Settings):
    """One of a board's SPI controllers. Its pins are GPIO numbers."""

    data: int
    clock: int
    data_in: int
    selects: tuple[int, ...]
    dma: bool
    """Whether the stock device tree gives it DMA."""
    overlay: str
    """The overlay that turns it on, with {} for the number of chip selects."""
    dtparam: str | None = None
    """The usual way to turn it on, if it has one. That takes every chip select."""
    on_header: bool = True

    def config_line(self, selects: int = 1) -> str:
        if self.dtparam:
            return f"dtparam={self.dtparam}=on"
        return f"dtoverlay={self.overlay.format(selects)}"


class CoreClock(Settings):
    """The range of the core clock, from which the SPI clock is divided."""

    idle_mhz: int
    full_mhz: int
    full_with_4kp60_mhz: int | None = None
    pin_at_full: bool = False
    """Whether to pin it at its full rate. Otherwise the idle rate is the safe one."""


class Ws281x(Settings):
    """How rpi_ws281x behaves on this board."""

    third_ns: float
    """A third of a bit, as the board's oscillator divides."""
    unsafe_dma: dict[str, tuple[int, ...]]
    """The DMA channels to avoid, by the reason."""


class Pio(Settings):
    """The programmable I/O block behind /dev/pio0."""

    gpios: int
    machines: int
    clock_mhz: int
    first_kernel: str
    first_eeprom: str
    """The date of the oldest EEPROM that is known to work."""


class Gpio(Settings):
    """How to recognise a board's GPIO chips."""

    label: str
    """The label of the header's chip. Unlike its number, it is the same under every kernel."""
    usual_paths: tuple[str, ...]
    internal_labels: tuple[str, ...]
    """How the labels of the chips that run the board itself begin."""
    module: str
    """The driver, as /sys/module names it."""


class Board(Settings):
    """A family of Raspberry Pis, and what its pins and buses can do."""

    name: str
    source: str
    models: dict[str, Model]
    """Its models, by what follows "Raspberry Pi" in their names."""
    gpio: Gpio
    spi: dict[int, SpiController]
    uarts: dict[int, int]
    """Each UART that an overlay can put on the header, with its TX pin. RX, CTS and RTS follow."""
    i2c: dict[int, int]
    """Each I2C bus that an overlay can put on the header, with its usual SDA pin. SCL follows."""
    debug_uart: str | None = None
    """The device of a UART with a connector of its own, which is then the usual serial console."""
    boot_flash_spi: int | None = None
    core_clock: CoreClock | None
    """The clock that SPI follows, or None where SPI has one of its own."""
    ws281x: Ws281x | None
    pio: Pio | None = None
