"""From the show to the buses: frame assembly, scheduling, sleep and wake."""
