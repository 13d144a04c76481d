"""Runs: a forecast in, a schedule and its update policy out."""
