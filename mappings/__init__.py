"""The mapping file: its model, its loader, and the compiler that makes index tables of it."""
