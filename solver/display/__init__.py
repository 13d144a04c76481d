"""How models show themselves: a short repr, tables, an HTML view and a plot.

All of it follows the models' fields and imports no model, so a new field or model needs no code here.
"""
