"""The base of all settings, and readers for the values that people write in them."""
