version: 1
name: Foyer
state_dir: state
inputs:
  artnet: {rdm: write}
strips:
  cove: {part: APA102, pixels: 220, output: {type: simulator}}
segments:
  left: {strip: cove, count: 10, artnet: {universe: 0}}
  right: {strip: cove, offset: 10, count: 10, artnet: {universe: 0, address: 31}}
  long: {strip: cove, offset: 20, artnet: {universe: 1}}
