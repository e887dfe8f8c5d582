"""Sockets and interfaces, for any protocol."""
