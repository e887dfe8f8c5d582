# Two RGBW strips and a tunable-white one on a Pi 5: three lights, and a fourth for all.
version: 1
name: Kitchen
inputs: {mqtt: {host: homeassistant.local}}
strips:
  left: {part: SK6812-RGBW, pixels: 120, white_kelvin: 3000, output: {type: pio, gpio: 17}}
  right: {part: SK6812-RGBW, pixels: 90, white_kelvin: 3000, output: {type: pio, gpio: 18}}
  island: {part: WS2811-CCT, pixels: 40, white_kelvin: [2700, 6000], output: {type: spi}}
segments:
  left: {strip: left}
  right: {strip: right}
  island: {strip: island}
zones: {kitchen: [left, right, island]}
