"""A package for each thing under /v1: its routes, its tables and its logic."""
