"""From a file's bytes to plain data, and its mistakes in words."""
