# A small stage on a Pi 4: a matrix fed by a media server, and set pieces that the console
# patches as ordinary fixtures. One power supply feeds the set.
version: 1
name: Stage

inputs:
  sacn: {interface: eth0}  # the lighting network
  artnet: {priority: 90}  # below sACN's usual 100, so the console can override the media server

supplies:
  set:
    max_current: 20A  # shared: the strips are dimmed together when they would draw more
    relay: {gpio: 17, settle: 300ms}  # opens once both strips are idle

strips:
  wall:
    part: APA102
    pixels: 512
    output: {type: spi, device: /dev/spidev0.0, clock_hz: 6 MHz}
    max_current: 15A
    gamma: 2.2  # the media server sends video levels
  arch:
    part: NOM68S53ICSV
    pixels: 240
    output: {type: spi, device: /dev/spidev6.0}  # data on GPIO 20
    supply: set
  steps:
    part: SK6812-RGBW
    pixels: 180
    output: {type: spi, device: /dev/spidev5.0}  # data on GPIO 14, so turn the serial console off
    supply: set

segments:
  wall:  # senders address it row by row from the top left, however it is wired
    strip: wall
    matrix: {width: 32, height: 16, serpentine: true, start: bottom-left}
    sacn: {universe: 11, universe_size: 480}  # five whole rows a universe
    artnet: {universe: "0:1:0", universe_size: 480}
    on_loss: black
  arch:  # one fixture of 8 slots, with a dimmer, a strobe and the built-in effects
    strip: arch
    mirror: true  # effects rise on both sides at once
    sacn: {universe: 1, address: 1, mode: fixture}
    on_loss: hold  # a pulled cable does not black out the stage
  top-step:  # one colour, in 3 slots
    strip: steps
    count: 60
    sacn: {universe: 1, address: 11, mode: solid}
    on_loss: hold
  lower-steps:  # 12 cells of red, green, blue and white
    strip: steps
    offset: 60
    group: 10
    sacn: {universe: 1, address: 21, mode: rgbw}
    on_loss: hold
