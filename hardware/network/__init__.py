"""Sockets and addresses for the outputs that send over UDP."""
