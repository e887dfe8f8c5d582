"""A plan as people and other programs read it."""
