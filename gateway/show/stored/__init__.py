"""What clients add to the mapping: saved scenes, recordings and uploaded clips."""
