"""Threshold oracles that work for any stage, by running it again with other bids."""

from mechkit.core.oracles.newton import newton
from mechkit.core.oracles.search import search
from mechkit.core.oracles.trace import trace
from mechkit.core.oracles.two_solves import two_solves

GENERIC_ORACLES = (newton, two_solves, trace, search)
"""The generic oracles, best first. The last two serve every stage."""
