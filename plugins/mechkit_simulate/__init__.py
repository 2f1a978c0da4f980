"""Several mechanisms on the same random auctions."""

from mechkit_simulate.running import simulate
from mechkit_simulate.simulation import Simulation

__all__ = ["Simulation", "simulate"]
