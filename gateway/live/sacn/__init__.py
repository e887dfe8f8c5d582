"""The sACN receiver: sources, priorities and synchronization."""
