"""Bursts, drops and ripples."""
