"""What a plan will do: exact expectations, sampled days and call-by-call days. It knows no model."""
