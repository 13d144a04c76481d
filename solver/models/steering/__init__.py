"""Steering a day in progress, one checkpoint after another."""
