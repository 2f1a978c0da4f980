"""The plugin that brings the two bundled backends. Each imports its library on first use."""

from mechkit.backends.igraph_backend import IgraphBackend
from mechkit.backends.networkx_backend import NetworkxBackend
from mechkit.graphs.backend import Backend
from mechkit.registry.hookspecs import hookimpl


@hookimpl
def register_backends() -> list[Backend]:
    return [IgraphBackend(), NetworkxBackend()]
