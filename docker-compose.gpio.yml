# Passes a GPIO chip through to the gateway, for relays, buttons and sensors:
#   GPIO_GID=$(stat -Lc %g /dev/gpiochip0) docker compose -f docker-compose.yml -f docker-compose.gpio.yml up -d
# Where `gpiodetect` gives the header's chip (pinctrl-...) another number, set GPIO_CHIP to its path.
services:
  pixelgate:
    devices:
      - ${GPIO_CHIP:-/dev/gpiochip0}
    # Not group_add: Compose 1 would put it in place of the SPI file's.
    user: pixelgate:${GPIO_GID:?set GPIO_GID to the number of the group that owns the GPIO chip}
