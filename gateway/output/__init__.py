"""From rendered frames to the buses: pacing, sleep and wake, power, and the threads that write."""
