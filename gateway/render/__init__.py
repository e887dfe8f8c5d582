"""Rendering: turns live levels, looks and clips into a frame for each strip."""
