"""Terminal output that the commands share, and the sections of the patch sheet."""
