"""The schedule: when its entries fall due, and which apply. It is told the time."""
