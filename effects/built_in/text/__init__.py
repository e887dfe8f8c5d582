"""Words on a matrix."""
