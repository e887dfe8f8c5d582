"""The effects: pure functions of place and time. This package imports nothing else of ours."""
