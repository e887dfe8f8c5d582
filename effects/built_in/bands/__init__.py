"""Bands of light or colour that move along."""
