"""Tests of Theorem 3.2's hypotheses and of its conclusion."""
