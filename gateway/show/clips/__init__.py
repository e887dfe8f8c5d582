"""Clips and playlists: what should be playing, and the frames that it needs from the disk."""
