# An exhibit that lights up as a visitor comes near, and tells its story at the press of a button.
version: 1
name: Museum
strips:
  case: {part: WS2815, pixels: 120, output: spi}
segments:
  map: {strip: case, count: 100}
  ring: {strip: case, offset: 100}
scenes:
  rest: {fade: 3s, segments: {map: {kelvin: 2700, brightness: 10%}, ring: {on: false}}}
  invite: {fade: 1s, for: 30s, segments: {ring: {color: cyan, brightness: 100%}}}
  story: {fade: 4s, style: wipe, for: 20s, segments: {map: {color: orange, brightness: 100%}}}
controls:
  gpio:
    - {gpio: 6, scene: invite, between: "09:00..18:00"}  # the motion sensor
    - {gpio: 5, active_low: true, scene: story}  # the button, wired to ground
    - {gpio: 5, when: long, scene: rest}  # held down, it resets the exhibit
