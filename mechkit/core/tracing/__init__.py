"""Megiddo's parametric search, on unmodified code: one run gives a result and all the bids at which it holds."""
