"""The three parts of Algorithm 1, each round a function of the user's."""
