name: Pi 5
source: rp1.dtsi and the SPI overlays in Raspberry Pi's kernel; its pull request 6144 and issues 6037, 6523 and 6559; rp1_pio_if.h
models:
  "5": {filters: [pi5]}
  "500": {filters: [pi5, pi500]}
  Compute Module 5: {filters: [pi5, cm5]}
gpio:
  label: pinctrl-rp1
  usual_paths: [/dev/gpiochip0, /dev/gpiochip4, /dev/gpiochip15]
  internal_labels: [gpio-brcmstb]
  module: pinctrl_rp1
spi:  # SPI4 can only be a target
  0: {data: 10, clock: 11, data_in: 9, selects: [8, 7], dma: true, overlay: "spi0-{}cs", dtparam: spi}
  1: {data: 20, clock: 21, data_in: 19, selects: [18, 17, 16], dma: true, overlay: "spi1-{}cs"}
  2: {data: 2, clock: 3, data_in: 1, selects: [0, 24], dma: true, overlay: "spi2-{}cs-pi5"}
  3: {data: 6, clock: 7, data_in: 5, selects: [4, 25], dma: true, overlay: "spi3-{}cs-pi5"}
  5: {data: 14, clock: 15, data_in: 13, selects: [12, 26], dma: true, overlay: "spi5-{}cs-pi5"}
uarts: {0: 14, 1: 0, 2: 4, 3: 8, 4: 12}
i2c: {0: 0, 1: 2, 2: 4, 3: 6}
debug_uart: ttyAMA10
boot_flash_spi: 10
core_clock: null
ws281x: null
pio: {gpios: 28, machines: 4, clock_mhz: 200, first_kernel: 6.6.62, first_eeprom: 12 November 2024}
