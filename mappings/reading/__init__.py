"""Reads a mapping's bytes into plain data, and explains its mistakes."""
