"""Call histories: reading the files that planners export, and storing their interval counts."""
