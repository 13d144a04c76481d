"""Erlang B, C and A, over whole arrays."""
