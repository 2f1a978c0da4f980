"""The default backend: igraph for the structure of a graph, and compiled solvers for its weights.

The solvers keep their work, and answer "what if this edge bids more?" without starting again. No library does that,
and none takes costs as wide as the tie rule's, so they are written by hand.
"""

import mechkit
from mechkit_igraph.backend import IgraphBackend

__all__ = ["IgraphBackend"]


@mechkit.hookimpl
def register_backends() -> list[mechkit.Backend]:
    return [IgraphBackend()]
