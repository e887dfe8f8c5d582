"""The recorder, which saves live data as a clip."""
