"""Variables and rows that several models share."""
