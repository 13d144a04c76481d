"""Turns text files and workbooks into rows of text."""
