"""Algorithm 1 and Theorem 3.3, and the interface that the composition shares with the operators."""
