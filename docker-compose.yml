# The gateway, a broker and, with `--profile home-assistant`, Home Assistant. See docs/install.md.
# All are on the host's network, because multicast and broadcast do not cross Docker's bridge.
services:
  pixelgate:
    build: .
    command: run /config/mapping.yaml --watch ${PIXELGATE_OPTIONS:-}
    network_mode: host
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    volumes:
      - ${PIXELGATE_CONFIG:-./deploy/config}:/config:ro
      - state:/var/lib/pixelgate
      # Not on /etc/localtime: that is a link, so the mount would replace the image's UTC.
      - /etc/localtime:/etc/host-localtime:ro
    environment:
      TZ: :/etc/host-localtime  # so that a schedule goes by the host's time zone
      HEALTH_URL: ${PIXELGATE_HEALTH_URL:-http://127.0.0.1:8080/healthz}
    healthcheck:
      test:
        - CMD
        - python3
        - -c
        - import os, urllib.request; urllib.request.urlopen(os.environ['HEALTH_URL'], timeout=5)
      interval: 15s
      start_period: 30s
    logging: &logging
      driver: local

  mosquitto:
    image: eclipse-mosquitto:2.0
    network_mode: host
    restart: unless-stopped
    volumes:
      - ./deploy/mosquitto:/mosquitto/config
      - mosquitto:/mosquitto/data
    logging: *logging

  home-assistant:
    image: homeassistant/home-assistant:stable
    profiles: [home-assistant]
    network_mode: host
    restart: unless-stopped
    volumes:
      - home-assistant:/config
      - /etc/localtime:/etc/localtime:ro
    logging: *logging

volumes:
  state:
  mosquitto:
  home-assistant:
