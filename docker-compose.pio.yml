# Passes a Raspberry Pi 5's PIO through to the gateway:
#   GPIO_GID=$(stat -c %g /dev/pio0) docker compose -f docker-compose.yml -f docker-compose.pio.yml up -d
services:
  pixelgate:
    devices:
      - /dev/pio0
    # Not group_add: Compose 1 would put it in place of the SPI file's.
    user: pixelgate:${GPIO_GID:?set GPIO_GID to the number of the group that owns /dev/pio0}
