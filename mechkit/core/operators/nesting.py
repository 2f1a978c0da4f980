"""Nesting: a whole mechanism as the first stage of another.

Lemma. A mechanism gives natural workloads and is monotone. If it is stable too, it is an A1 in the sense of
Definition 3.1, and Theorems 3.2 and 3.3 apply to whatever follows it. A composition need not be stable, since
its second stage may move others while one agent's workload stays. The audit tests that.
"""

import attrs

from mechkit.core.operators.protocol import Operator


@attrs.frozen(eq=False, repr=False)
class Nest(Operator):
    """One mechanism's workloads."""
