"""Dots, most of them with tails."""
