"""Replaying a history day by day. `replaying` joins the parts."""
