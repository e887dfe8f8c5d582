"""An edge that crosses the pixels."""
