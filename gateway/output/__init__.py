"""The output stage, from rendered frames to the buses: pacing, sleep, power and writer threads."""
