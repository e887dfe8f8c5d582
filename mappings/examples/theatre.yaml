# A theatre: the console runs the cyclorama, and QLab's cues run the sign and the aisles.
version: 1
name: Theatre
inputs: {osc: {port: 9000}}
strips:
  stage: {part: WS2812B, pixels: 270, output: spi}
segments:
  cyc: {strip: stage, count: 150, sacn: {universe: 1}}
  sign: {strip: stage, offset: 150, count: 40}
  aisles: {strip: stage, offset: 190}
scenes:
  preset: {fade: 3s, segments: {aisles: {color: orange}, sign: {color: white, delay: 1s}}}
  house out: {segments: {aisles: {on: false}, sign: {on: false}}}
  storm: {segments: {cyc: {source: look, effect: lightning}}}
  calm: {segments: {cyc: {source: auto, on: false}}}
