"""Stored shift catalogs."""
