"""LED parts, their encoders, and the outputs that reach them."""
