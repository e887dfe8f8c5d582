"""Timecode: the clock that chases it, and the cues that follow that clock."""
