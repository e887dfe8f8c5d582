"""What a mapping may say, as typed values."""
