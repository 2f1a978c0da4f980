"""Seeded networks and bids for experiments. They come with the plugin for networks, and this is a short name."""

from mechkit_networks.generate import bids, grid, mixed, rural, streets

__all__ = ["bids", "grid", "mixed", "rural", "streets"]
