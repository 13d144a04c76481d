"""Adds records up by queue, day and interval."""
