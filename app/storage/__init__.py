"""Connections, migrating, ids and versioned documents."""
