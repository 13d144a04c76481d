"""A module for each formulation, built from the shared blocks."""
