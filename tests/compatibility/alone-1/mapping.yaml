version: 1
state_dir: state
strips:
  cove: {part: APA102, pixels: 4, output: {type: simulator}}
segments:
  left: {strip: cove, count: 2, sacn: {universe: 1}}
  right: {strip: cove, offset: 2, sacn: {universe: 2}}
zones:
  both: [left, right]
playlists:
  evening: {loop: true, steps: [{play: show, for: 20min}, {scene: amber, for: 5min}]}
location: {latitude: 52.5, longitude: 13.4, timezone: Europe/Berlin}
schedule:
  - {at: sunset - 30min, days: [fri, sat], dates: 12-01..01-06, play: evening}
  - {at: 18:30, scene: amber, fade: 2s}
  - {at: "00:00", stop: true}
