"""A board's GPIO chips, and checks on who uses which line."""
