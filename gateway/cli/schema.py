"""`pixelgate schema`: prints the mapping's JSON Schema."""

import json

from mappings.describing.schema import mapping_schema


def schema() -> None:
    """Print the mapping's JSON Schema, for editors."""
    print(json.dumps(mapping_schema(), indent=2))
