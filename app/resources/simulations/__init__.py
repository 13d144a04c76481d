"""Simulations: a plan on sampled days."""
