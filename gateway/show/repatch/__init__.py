"""What consoles have changed by RDM and ArtAddress. It lies over the mapping, and never in it."""
