# Lets the gateway read MIDI timecode, also from an interface that is plugged in later:
#   docker compose -f docker-compose.yml -f docker-compose.midi.yml up -d
# Name it after docker-compose.spi.yml.
services:
  pixelgate:
    # The whole folder, since `devices` passes only what is there at the start.
    volumes:
      - /dev/snd:/dev/snd:ro
    device_cgroup_rules:
      - c 116:* r  # ALSA
    group_add:
      - "${AUDIO_GID:-29}"
      # Compose 1 would drop the SPI file's group, and Compose 2 may refuse it twice in one spelling.
      - "0${SPI_GID:-29}"
