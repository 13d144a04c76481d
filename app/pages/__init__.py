"""The planner's pages: static files that use the public API alone."""
