"""How a plan is searched for when shortfall has a price. The models say what is minimised; this says how."""
