# A finale on timecode: the wall plays a sequence from one hour, and cues run the arch.
version: 1
name: Finale
inputs:
  timecode: {artnet: true}    # or {midi: /dev/snd/midiC1D0}
strips:
  stage: {part: WS2812B, pixels: 280, output: spi}
segments:
  wall: {strip: stage, count: 200}
  arch: {strip: stage, offset: 200}
clips:
  finale: {file: finale.fseq, segments: [wall], timecode: "01:00:00:00"}
scenes:
  blue: {segments: {arch: {color: blue}}}
cues:
  - {at: "01:00:10:00", scene: blue, fade: 4s}
  - {at: "01:00:42:12", do: {look: {segment: arch, effect: fireworks}}}
  - {at: "01:01:30:00", do: {blackout: true}, fade: 5s}
