"""Checks for plugin authors to run under pytest. The bundled plugins run the same ones."""

from mechkit_testing.backends import BackendConformance
from mechkit_testing.parts import check_mechanism, check_oracle, check_stage

__all__ = ["BackendConformance", "check_mechanism", "check_oracle", "check_stage"]
