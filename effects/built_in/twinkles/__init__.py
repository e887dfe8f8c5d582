"""Pixels that come and go by themselves."""
