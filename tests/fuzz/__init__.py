"""Fuzz targets. Each takes a scratch folder, and gives a function to feed and its seeds."""
