"""Still patterns and bars."""
