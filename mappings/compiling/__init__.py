"""Checks that the pieces fit together, and makes index tables of them."""
