"""Uncertain demand: distributions, scenarios, sampled days and the busyness signal."""
