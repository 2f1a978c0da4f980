"""The plugin that lists the generic oracles, so that they can be chosen by name."""

from mechkit.core.composition.inner import from_parts
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.protocol import Oracle
from mechkit.registry.hookspecs import hookimpl


@hookimpl
def register_oracles() -> tuple[Oracle, ...]:
    return (from_parts, *GENERIC_ORACLES)
