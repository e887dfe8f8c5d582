"""What is wrong with a machine for a mapping, and the line that fixes it. Nothing is changed."""
