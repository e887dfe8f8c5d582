# What `pixelgate run` plays without a file: the five datasheet parts, on simulated strips.
version: 1
name: pixelgate demo

strips:
  cove: {part: NOM61S41ICSV, pixels: 72, output: {type: simulator}, sleep_after: 5s}
  shelf: {part: LG-4516FRGB-T20A-A02, pixels: 60, output: {type: simulator}, sleep_after: 5s}
  stairs: {part: 4516-TYPE102, pixels: 60, output: {type: simulator}, sleep_after: 5s}
  bar: {part: NOM50S20ICSV, pixels: 72, output: {type: simulator}}
  sign: {part: NOM68S53ICSV, pixels: 160, output: {type: simulator}}

segments:
  cove: {strip: cove, sacn: {universe: 1}, artnet: {universe: 0}, ddp: {offset: 0}}
  shelf: {strip: shelf, sacn: {universe: 2}, artnet: {universe: 1}}
  stairs: {strip: stairs, sacn: {universe: 3}, artnet: {universe: 2}}
  bar: {strip: bar, sacn: {universe: 4}, artnet: {universe: 3}}
  sign:
    strip: sign
    matrix: {width: 20, height: 8, serpentine: true}
    sacn: {universe: 5}
    artnet: {universe: 4}

palettes:
  opal: ["#00e0ff", "#7030ff", "#ff30a0", "#ffb040"]

effects:
  swell:
    description: Waves that roll along, through a drifting palette.
    level: wave(p * 3 - t / 2) ** (0.5 + 3 * intensity)
    color: tri(p / 2 + t / 12)
    palette: opal
    intensity: How narrow the crests are.

scenes:
  welcome:
    fade: 1s
    segments:
      cove: {effect: flow, palette: sunset, brightness: 1}
      shelf: {effect: swell, palette: auto, brightness: 1}
      stairs: {effect: comet, palette: neon, size: 0.8, brightness: 1}
      bar: {effect: sea, palette: ocean, brightness: 1}
      sign: {effect: text, text: "Welcome! It is {time}", palette: tropical, brightness: 1}
  evening:
    fade: 2s
    segments:
      cove: {effect: gradient, palette: dawn, brightness: 0.6}
      shelf: {effect: candle, palette: auto, color: "#ff9030", brightness: 0.7}
      stairs: {effect: "off", kelvin: 2200, brightness: 0.4}
      bar: {effect: breathe, palette: sunset, brightness: 0.6}
      sign: {effect: aurora, palette: auto, brightness: 0.8}
  closed:
    fade: 2s
    segments:
      cove: {on: false}
      shelf: {on: false}
      stairs: {on: false}
      bar: {on: false}
      sign: {on: false}
