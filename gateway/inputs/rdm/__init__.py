"""RDM and ArtAddress, for the Art-Net node. Each Art-Net segment is one responder."""
