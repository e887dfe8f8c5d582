"""Supplies, their relays, and the current that a frame draws."""
