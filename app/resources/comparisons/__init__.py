"""Comparisons: several models on the same sampled days."""
