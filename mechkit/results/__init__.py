"""Outcomes and comparisons, and what turns them into text, pictures and files."""
