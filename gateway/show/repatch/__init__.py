"""What consoles have changed by RDM and ArtAddress. The mapping's file is never changed."""
