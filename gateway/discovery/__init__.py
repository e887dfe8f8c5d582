"""How other programs find the gateway, and learn what they can ask of it."""
