# A facade of 48 tubes, 16 on each of three sACN pixel controllers. A tube has 60 pixels.
#
# The tubes are west1 to west16, centre1 to centre16 and east1 to east16. Each has a look of its
# own, and the zone "facade" is all of them. A console reaches them on universes 101 to 124.
version: 1
name: Facade

# Each controller takes 960 pixels on six universes, 170 to a universe. All three wait for the
# sync on universe 100, and so change together.
strips:
  west: {part: WS2815, pixels: 960, output: {type: sacn, host: 10.0.0.11, universe: 1, sync_universe: 100}}
  centre: {part: WS2815, pixels: 960, output: {type: sacn, host: 10.0.0.12, universe: 7, sync_universe: 100}}
  east: {part: WS2815, pixels: 960, output: {type: sacn, host: 10.0.0.13, universe: 13, sync_universe: 100}}

# Two tubes fit in one of the console's universes.
segments:
  west: {strip: west, count: 60, repeat: 16, sacn: {universe: 101}}
  centre: {strip: centre, count: 60, repeat: 16, sacn: {follows: west}}
  east: {strip: east, count: 60, repeat: 16, sacn: {follows: centre}}

zones:
  facade: [west, centre, east]
