"""`run` and `compare`, with the workers and checkpoints that price many agents."""
