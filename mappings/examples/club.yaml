# An arch of two strips. A console runs each as one fixture, and the whole arch as a third.
version: 1
name: Club
strips:
  left: {part: WS2815, pixels: 150, output: {type: spi, device: /dev/spidev0.0}}
  right: {part: WS2815, pixels: 150, output: {type: spi, device: /dev/spidev1.0}}
segments:
  left: {strip: left, sacn: {universe: 1, mode: effect}}  # addresses 1 to 22
  right: {strip: right, sacn: {follows: left, mode: effect}}  # 23 to 44
zones:
  arch: {members: [left, right], sacn: {follows: right}}  # 45 to 66
palettes:
  house: ["#ff0000", "#0000ff"]  # level 200 of channel 15
