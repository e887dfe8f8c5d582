"""Fire and candlelight."""
