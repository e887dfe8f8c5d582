"""What any long-running process needs. Nothing here knows of light."""
