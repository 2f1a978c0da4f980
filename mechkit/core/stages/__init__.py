"""The three parts of Algorithm 1, each of which wraps a function of the user's."""
