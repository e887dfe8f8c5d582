name: Pi 1
source: Raspberry Pi's documentation (SPI, UARTs, overclocking, config.txt filters); its kernel's device trees
models:
  Model: {filters: [pi1]}
  Compute Module: {filters: [pi1, cm1]}
gpio:
  label: pinctrl-bcm2835
  usual_paths: [/dev/gpiochip0]
  internal_labels: [raspberrypi-exp-gpio, brcmvirt-gpio]
  module: pinctrl_bcm2835
spi:
  0: {data: 10, clock: 11, data_in: 9, selects: [8, 7], dma: true, overlay: "spi0-{}cs", dtparam: spi}
  1: {data: 20, clock: 21, data_in: 19, selects: [18, 17, 16], dma: false, overlay: "spi1-{}cs"}
  2: {data: 41, clock: 42, data_in: 40, selects: [43, 44, 45], dma: false, overlay: "spi2-{}cs", on_header: false}
uarts: {0: 14, 1: 14}
i2c: {0: 0, 1: 2}
core_clock: {idle_mhz: 250, full_mhz: 250}
ws281x:
  third_ns: 416.667  # 19.2 MHz / 8
  unsafe_dma:
    is used by Linux: [0, 2]
    belongs to the firmware: [1, 3, 6, 7]  # outside brcm,dma-channel-mask, 0x7f35
