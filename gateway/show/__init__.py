"""What the LEDs should show: live data, looks, and who owns each segment."""
