# Passes SPI through to the gateway:
#   SPI_GID=$(stat -c %g /dev/spidev0.0) docker compose -f docker-compose.yml -f docker-compose.spi.yml up -d
services:
  pixelgate:
    devices:
      - ${SPI_DEVICE:-/dev/spidev0.0}
    group_add:
      - ${SPI_GID:?set SPI_GID to the number of the group that owns the SPI device}
