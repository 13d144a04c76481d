"""Shifts on the grid of intervals: templates, breaks and coverage."""
