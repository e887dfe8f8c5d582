# Lets the set-up page change the mapping, which is then kept in ./config:
#   export COMPOSE_FILE=docker-compose.yml:docker-compose.edit.yml
#   docker compose run --rm init    # makes the mapping and the tokens, and prints a link
#   docker compose up -d
services:
  pixelgate:
    volumes:
      # A save renames a new file over the old one, which takes the whole folder.
      - ${PIXELGATE_CONFIG:-./config}:/config
      - ${PIXELGATE_CONFIG:-./config}/secrets:/config/secrets:ro

  # It keeps a mapping that is there, and adds an edit token to it.
  init:
    build: .
    profiles: [init]
    network_mode: host  # for the address in the link
    user: root
    cap_drop: [ALL]
    cap_add: [CHOWN, DAC_OVERRIDE, FOWNER]
    security_opt: ["no-new-privileges:true"]
    volumes:
      - ${PIXELGATE_CONFIG:-./config}:/config
    working_dir: /config
    entrypoint:
      - sh
      - -ec
      - |
        mkdir -p secrets
        [ -e mapping.yaml ] || set -- --mqtt 127.0.0.1 "$$@"
        pixelgate init mapping.yaml --browser "$$@"
        chown --no-dereference 900:900 . mapping.yaml
        find . -maxdepth 2 -name 'mapping.*token' -exec chown --no-dereference 900:900 {} +
      - init
