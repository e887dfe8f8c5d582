"""A palette that flows over the pixels."""
