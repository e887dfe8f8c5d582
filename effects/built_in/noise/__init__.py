"""Water, sky and other shapes that never repeat."""
