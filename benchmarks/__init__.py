"""Measurements of the gateway, as ratios from one run. They need a private network."""
