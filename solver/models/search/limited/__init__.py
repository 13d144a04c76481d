"""How a plan is searched for when shortfall has a limit: by finding the price that just keeps it."""
