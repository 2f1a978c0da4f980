"""Builders of mechanisms that are truthful by construction."""

from mechkit_greedy.dropping import clock
from mechkit_greedy.pool import best_of
from mechkit_greedy.taking import greedy

__all__ = ["best_of", "clock", "greedy"]
