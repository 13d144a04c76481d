"""Forecasts fitted to a history, over HTTP and from the command line."""
