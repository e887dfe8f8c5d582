# A wall of four panels, of which the lower two hang upside down, and a star with a map.
version: 1
name: Wall

x-panel: &panel {width: 16, height: 16, serpentine: true}

strips:
  wall: {part: APA102, pixels: 1024, output: {type: spi, device: /dev/spidev0.0}, max_current: 20A}
  star: {part: APA102, pixels: 13, output: {type: spi, device: /dev/spidev1.0}}

segments:
  wall:
    strip: wall
    sacn: {universe: 1, universe_size: 480}  # five whole rows in each universe
    matrix:
      panels:  # in wiring order
        - {<<: *panel, x: 0, y: 0}
        - {<<: *panel, x: 16, y: 0}
        - {<<: *panel, x: 16, y: 16, rotate: 180}
        - {<<: *panel, x: 0, y: 16, rotate: 180}
  star:
    strip: star
    sacn: {follows: wall}
    matrix:
      map:  # each LED's number along the wire; 0 is a hole
        - [0,  0,  1, 0, 0]
        - [0, 12, 11, 2, 0]
        - [9, 10, 13, 4, 3]
        - [0,  8,  7, 5, 0]
        - [0,  0,  6, 0, 0]
