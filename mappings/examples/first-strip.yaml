# One strip, driven by a console over sACN or Art-Net.
#
#   pixelgate doctor first-strip.yaml    what the Pi still needs
#   pixelgate run first-strip.yaml       add --simulate to try it without LEDs
#   pixelgate send 127.0.0.1 --pixels 60 --pattern color-order
version: 1
name: First strip

strips:
  strip:
    part: NOM50S20ICSV  # `pixelgate parts` lists the others
    pixels: 60
    # Data goes from GPIO 10 (pin 19), through a level shifter, to the strip's input.
    output: {type: spi, device: /dev/spidev0.0}
    max_current: 2A  # what the power supply can give; a brighter frame is dimmed

segments:
  all:
    strip: strip
    sacn: {universe: 1}  # red, green and blue of each pixel, in slots 1 to 180
    artnet: {universe: 0}
