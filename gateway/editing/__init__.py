"""Changes to the mapping of a running gateway: their guards, their history, and backups."""
