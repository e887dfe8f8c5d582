"""The built-in effects. Each module holds one, under its own name."""
