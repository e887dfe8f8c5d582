# A venue with three gateways. Every Pi gets this same file, and is told which it is:
#
#   pixelgate run venue.yaml --node bar
#
# The console multicasts sACN, and each gateway joins only the universes of its own strips.
version: 1
name: Venue

inputs:
  sacn: {interface: eth0, allow: 10.20.0.0/16}
  mqtt: {host: 10.20.0.2}  # each gateway is a device of its own in Home Assistant

web:  # open to the network, so it needs a token: openssl rand -hex 16 > web-token
  bind: 0.0.0.0
  token_file: web-token

strips:
  east:
    node: east
    part: NOM61S41ICSV
    pixels: 340
    output: {type: spi, device: /dev/spidev0.0}
    max_current: 12A
  west:
    node: west
    part: NOM61S41ICSV
    pixels: 340
    output: {type: spi, device: /dev/spidev0.0}  # the same name, on another Pi
    max_current: 12A
  counter:
    node: bar
    part: NOM50S20ICSV
    pixels: 200
    output: {type: spi, device: /dev/spidev0.0}
    max_current: 5A
  terrace:  # on a WLED controller, which the bar's gateway feeds
    node: bar
    part: WS2815
    pixels: 150
    output: {type: ddp, host: 10.20.0.31}

segments:
  balcony:  # one run of 680 pixels round the hall, over two gateways
    spans:
      - {strip: east}
      - {strip: west, reverse: true}
    sacn: {universe: 1}
    loss_hold: 10s  # long enough to restart the console's output
  counter:
    strip: counter
    dark: [97-104]  # behind the till
    sacn: {universe: 11}
  terrace:
    strip: terrace
    sacn: {universe: 21}

scenes:
  doors:
    fade: 3s
    segments:
      balcony: {kelvin: 2700, brightness: 50%}
      counter: {effect: candle, color: "#ff9030", brightness: 70%}
      terrace: {effect: twinkle, color: "#ffd090", brightness: 60%}
  cleaning:
    segments:
      balcony: {kelvin: 5000, brightness: 100%}
      counter: {effect: "off", kelvin: 5000, brightness: 100%}
      terrace: {on: false}
