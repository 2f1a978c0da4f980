"""What a check is."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import attrs

from mechkit.auditing.findings import Fault
from mechkit.auditing.sweep import Sweep

Cases: TypeAlias = Iterator[bool | Fault]
"""For each case tried: a fault, or else whether the case was telling."""


@attrs.frozen
class Check:
    """A `costly` check solves again itself, so it gets only some of the sweeps."""

    name: str
    claim: str
    telling_means: str
    cases: Callable[[Sweep], Cases]
    costly: bool = False
    skipped: str = ""
