"""The tie rule: a second cost for each agent, compared after the bids, that no bid influences.

Lemma 6.2 gives agent i the second cost K^i, which takes thousands of digits on a city. Fixed pseudo-random
costs fit a machine word, and by the isolation lemma leave a single optimum but for a chance of about
agents / 2^40. They are positive, so an agent that bids zero is never used for nothing.

Outcomes depend on these numbers: they must never change.
"""

import hashlib
from functools import lru_cache

TIE_SHIFT = 64
"""Bids sit this many bits above the second costs: room for 2^24 of those to add up."""

_BYTES = 5


@lru_cache(maxsize=32)
def second_costs(agents: int) -> tuple[int, ...]:
    stream = hashlib.shake_128(b"mechkit tie rule").digest(agents * _BYTES)
    return tuple(1 + int.from_bytes(stream[at : at + _BYTES], "big") for at in range(0, len(stream), _BYTES))
