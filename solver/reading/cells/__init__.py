"""Reads single cells: dates, times of day, numbers and durations, as people spell them."""
