"""Home Assistant's discovery, and its JSON schema for lights."""
