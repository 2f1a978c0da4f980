"""Prices a network with the compiled solvers, here and on two workers, and again with the same code as plain Python."""

import sys

import attrs

import mechkit

town = mechkit.generate.mixed(500, one_way=0.2)
town = town.with_bids([bid * 10**20 + row for row, bid in enumerate(town.bids)])  # these lean most on Numba
compiled = mechkit.run("mcpp", town, jobs=1)
assert "mechkit_igraph.wide" in sys.modules
assert compiled.awards == mechkit.run("mcpp", town, jobs=2).awards
plain = mechkit.run("mcpp", town, backend=attrs.evolve(mechkit.backend(), compile_from=10**9), jobs=1)
assert compiled.finite_payment > 0
assert compiled.awards == plain.awards
