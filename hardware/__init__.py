"""LED parts, their encoders and the buses that reach them."""
