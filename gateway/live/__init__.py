"""Live data: from the packets of many sources to one level for each slot."""
