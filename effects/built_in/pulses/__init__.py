"""Pulses and flashes."""
