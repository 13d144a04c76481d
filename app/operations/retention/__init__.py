"""Clears out what is old. Users' data goes only if a setting asks for that."""
