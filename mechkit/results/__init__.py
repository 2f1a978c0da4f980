"""Outcomes, and what turns them into text and files."""
