name: Foyer
announce: false
strips:
  cove: {part: NOM61S41ICSV, pixels: 4, max_current: 4A}
  bar: {part: SK6812-RGBW, pixels: 2, output: {type: simulator}}
  island: {part: WS2811-CCT, pixels: 2, white_kelvin: [2700, 6000], output: {type: simulator}}
  step: {part: WS2811-W, pixels: 2, output: {type: simulator}}
segments:
  left:
    strip: cove
    count: 2
    sacn: {universe: 1}
    artnet: {universe: 0}
    loss_hold: 0
    loss_fade: 0
    osc:
      - {address: /own/on, set: "on"}
      - {address: /own/toggle, set: toggle}
      - {address: /own/brightness, set: brightness}
      - {address: /own/speed, set: speed}
      - {address: /own/color, set: color}
      - {address: /own/red, set: red}
      - {address: /own/green, set: green}
      - {address: /own/blue, set: blue}
      - {address: /own/kelvin, set: kelvin}
      - {address: /own/effect, set: effect}
      - {address: /own/source, set: source}
      - {address: /own/flash, set: flash}
      - {address: /own/pixels, pixels: 1-2}
      - {address: /own/daylight, set: kelvin, switch_on: false}
      - {address: /own/inverted, set: brightness, range: [100, 0]}
      - {address: /midi/on, set: "on", range: [0, 127]}
      - {address: /midi/brightness, set: brightness, range: [0, 127]}
      - {address: /midi/color, set: color, range: [0, 127]}
      - {address: /midi/kelvin, set: kelvin, range: [0, 127]}
      - {address: /midi/effect, set: effect, range: [0, 127]}
      - {address: /midi/source, set: source, range: [0, 127]}
    mqtt:
      - {topic: house/on, set: "on"}
      - {topic: house/toggle, set: toggle}
      - {topic: house/level, set: brightness, range: [0, 100]}
      - {topic: house/speed, set: speed}
      - {topic: house/color, set: color, range: [0, 255]}
      - {topic: house/red, set: red}
      - {topic: house/green, set: green}
      - {topic: house/blue, set: blue}
      - {topic: house/daylight, set: kelvin, switch_on: false}
      - {topic: house/effect, set: effect}
      - {topic: house/source, set: source}
      - {topic: house/flash, set: flash}
      - {topic: house/pixels, pixels: 1-2}
      - {topic: house/door, field: contact, set: "on", range: [1, 0], fade: 10ms}
      - {topic: house/sensor, field: light.level, set: brightness}
      - {topic: house/sensor, field: levels.0, set: speed}
  right: {strip: cove, offset: 2, loss_fade: 0}
  bar top:
    strip: bar
    osc: [{address: /own/white, set: white}]
    mqtt: [{topic: house/white, set: white}]
  island: {strip: island}
  step: {strip: step}
zones:
  both: [left, right]
scenes:
  evening: {segments: {left: {color: "#ff0000", brightness: 1}, right: {color: "#0000ff", brightness: 1}}}
clips:
  winter: {file: winter.fseq, loop: true, segments: [both]}
playlists:
  night: {loop: true, steps: [{play: winter, for: 20min}]}
controls:
  osc:
    - {address: /own/master, set: master}
    - {address: /own/blackout, set: blackout}
    - {address: /own/blackout_toggle, set: blackout_toggle}
    - {address: /cue/1, scene: evening, fade: 10ms}
    - {address: /cue/2, play: winter}
    - {address: /cue/3, stop: true}
  mqtt:
    - {topic: house/master, set: master, range: [0, 100]}
    - {topic: house/blackout, set: blackout}
    - {topic: house/blackout_toggle, set: blackout_toggle}
    - {topic: house/scene, scene: evening}
    - {topic: house/play, play: winter}
    - {topic: house/stop, stop: true}
