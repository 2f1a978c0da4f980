"""The defaults that `prove` and its command share."""

BACKEND = "networkx"
LIMIT = 100_000
PROBLEMS = 20
SIZE = 4
