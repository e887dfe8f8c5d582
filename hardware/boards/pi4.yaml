name: Pi 4
source: Raspberry Pi's documentation (SPI, UARTs, overclocking); bcm2711.dtsi and bcm2711-rpi-ds.dtsi in its kernel
models:
  "4": {filters: [pi4], mini_uart: true}
  "400": {filters: [pi4, pi400], mini_uart: true}
  Compute Module 4: {filters: [pi4, cm4]}
  Compute Module 4S: {filters: [pi4, cm4s]}
gpio:
  label: pinctrl-bcm2711
  usual_paths: [/dev/gpiochip0]
  internal_labels: [raspberrypi-exp-gpio]
  module: pinctrl_bcm2835
spi:  # the manual gives SPI3 to SPI6 DMA, but the device trees do not
  0: {data: 10, clock: 11, data_in: 9, selects: [8, 7], dma: true, overlay: "spi0-{}cs", dtparam: spi}
  1: {data: 20, clock: 21, data_in: 19, selects: [18, 17, 16], dma: false, overlay: "spi1-{}cs"}
  2: {data: 41, clock: 42, data_in: 40, selects: [43, 44, 45], dma: false, overlay: "spi2-{}cs", on_header: false}
  3: {data: 2, clock: 3, data_in: 1, selects: [0, 24], dma: false, overlay: "spi3-{}cs"}
  4: {data: 6, clock: 7, data_in: 5, selects: [4, 25], dma: false, overlay: "spi4-{}cs"}
  5: {data: 14, clock: 15, data_in: 13, selects: [12, 26], dma: false, overlay: "spi5-{}cs"}
  6: {data: 20, clock: 21, data_in: 19, selects: [18, 27], dma: false, overlay: "spi6-{}cs"}
uarts: {0: 14, 1: 14, 2: 0, 3: 4, 4: 8, 5: 12}
i2c: {0: 0, 1: 2, 3: 4, 4: 8, 5: 12, 6: 22}
core_clock: {idle_mhz: 200, full_mhz: 500, full_with_4kp60_mhz: 550, pin_at_full: true}
ws281x:
  third_ns: 407.407  # 54 MHz / 22
  unsafe_dma:
    is used by Linux: [0, 2]
    belongs to the firmware: [1, 3, 11]  # outside brcm,dma-channel-mask, 0x07f5 and 0x7000
    is one of Linux's 40-bit channels: [12, 13, 14]
