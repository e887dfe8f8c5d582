"""The listeners, which own the sockets."""
