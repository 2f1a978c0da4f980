"""Checks for plugin authors to run under pytest. They are in `mechkit_testing`, and this is their usual name."""

from mechkit_testing import BackendConformance, check_mechanism, check_oracle, check_stage

__all__ = ["BackendConformance", "check_mechanism", "check_oracle", "check_stage"]
