"""Backtests: a history replayed day by day."""
