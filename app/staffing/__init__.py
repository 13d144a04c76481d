"""The Erlang calculator."""
