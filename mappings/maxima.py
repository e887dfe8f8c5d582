"""How large a mapping may be. Each limit is well above real use."""

MAX_FILE_BYTES = 1 << 20
MAX_NESTING = 24
MAX_VALUES = 200_000
"""The values in a file, counted with every YAML alias written out."""

MAX_NAME_LENGTH = 64
MAX_STRIPS = 512
MAX_SEGMENTS = 4096
"""The segments, counted with every copy that `repeat` makes."""
MAX_ZONES = 1024
MAX_ZONE_MEMBERS = 100_000
"""The members of all zones together, with nested zones written out."""
MAX_PANELS = 4096
MAX_SCENES = 1024
MAX_PLAYERS = 32
MAX_STRIP_PIXELS = 100_000
MAX_PIXELS = 1_000_000
MAX_DDP_BYTES = 8 << 20

MAX_LISTED_BLOCKS = 120_000
"""The blocks, each a patch's slots in one universe, that a patch sheet lists in full. Only patches
that lie on top of each other can have more. That is a warning."""
