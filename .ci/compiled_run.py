"""Prices a network on two workers with the compiled solvers, and again here with the same code as plain Python."""

import sys

import attrs

import mechkit

town = mechkit.generate.mixed(400)
compiled = mechkit.run("mcpp", town, jobs=2)
assert "numba" in sys.modules
plain = mechkit.run("mcpp", town, backend=attrs.evolve(mechkit.backend(), compile_from=10**9), jobs=1)
assert compiled.finite_payment > 0
assert compiled.awards == plain.awards
