"""What solves many times: comparisons and backtests."""
