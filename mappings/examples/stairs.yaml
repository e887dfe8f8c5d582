# Sixteen steps on one strip, and a handrail. `repeat` makes step1 to step16, and the zone "step".
version: 1
name: Stairs

strips:
  stairs: {part: WS2815, pixels: 320, output: {type: spi, device: /dev/spidev0.0}}
  rail: {part: APA102, pixels: 150, output: {type: spi, device: /dev/spidev1.0}}

segments:
  step: {strip: stairs, count: 20, repeat: 16, sacn: {universe: 1}}  # eight fit in a universe
  rail: {strip: rail, sacn: {follows: step, new_universe: true}}

zones:
  stairwell: [step, rail]

scenes:
  climb:
    segments:
      step: {on: true, effect: comet, color: "#ffb060"}
