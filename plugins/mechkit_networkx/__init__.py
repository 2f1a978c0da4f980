"""The plain backend, on networkx, which it imports on first use."""

import mechkit
from mechkit_networkx.backend import NetworkxBackend

__all__ = ["NetworkxBackend"]


@mechkit.hookimpl
def register_backends() -> list[mechkit.Backend]:
    return [NetworkxBackend()]
