"""The DMX channels with which a console runs the master, scenes, clips and sources."""
