"""Reads the chosen columns as records: when, in which queue, how many calls and how long."""
