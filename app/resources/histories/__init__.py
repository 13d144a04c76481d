"""Stored histories of calls."""
