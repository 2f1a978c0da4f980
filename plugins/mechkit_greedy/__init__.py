"""Builders of mechanisms that are truthful by construction."""
