"""One ZIP file with the mapping, the files that it names and the state, but with no secret."""
