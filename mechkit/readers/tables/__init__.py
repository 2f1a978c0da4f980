"""Cells under headings, and how people spell names and numbers in them."""
