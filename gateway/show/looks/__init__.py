"""Looks: their colours, their fades, and the animations that show them."""
