"""The live day: a plan in service, its counts, and the decisions that fall due."""
