"""The files in the state folder: how they are read, written and locked."""
