# The mapping that docker-compose.yml runs. It is read again whenever it is saved.
version: 1
name: pixelgate

inputs:
  mqtt: {host: 127.0.0.1}

strips:
  first:
    part: NOM61S41ICSV
    pixels: 60
    # For real LEDs, add docker-compose.spi.yml and write {type: spi, device: /dev/spidev0.0}.
    output: {type: simulator}

segments:
  first: {strip: first, sacn: {universe: 1}, artnet: {universe: 0}}
