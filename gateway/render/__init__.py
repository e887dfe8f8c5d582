"""When the strips are painted, and with what."""
