"""What a payment rule is given."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.side import side_of
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads


@attrs.frozen(eq=False)
class Market:
    """The whole auction, for a payment rule such as a uniform price. All the claims of one run share this object.

    The `barred` buyers bid below their floors, so what the `workloads` give them stays unsold. `columns` has the public
    columns that the stages read, or is None if they do not all say.
    """

    problem: Any
    bids: Bids
    workloads: Workloads
    two_sided: bool = False
    barred: frozenset[int] = frozenset()
    columns: frozenset[str] | None = None


@attrs.frozen
class Claim:
    """All that one payment depends on. The curve covers the bids from `bid` upward or, if `selling`, up to it.

    If other owners bid for the same agent, `runner_up` is the best of their bids, and the curve gives no work
    beyond it. A buyer's runner-up can lie below its floor, if the two compete for obliged work.
    A payment rule is also given the whole `market`, and as `agent` the position of this one in it.
    """

    bid: Fraction
    workload: Work
    obliged: Work
    reserve: Fraction | None
    curve: Curve
    selling: bool = False
    market: Market | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    agent: int | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)
    runner_up: Fraction | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def side(self) -> str:
        """What the agent does: "buy" or "sell"."""
        return "buy" if self.selling else "sell"

    @property
    def bound(self) -> Fraction | None:
        """Where the payment's integral ends: at the reserve, or at a runner-up's bid that is below a floor."""
        if self.reserve is None or self.runner_up is None:
            return self.reserve
        return self.runner_up if side_of(self).is_better(self.reserve, self.runner_up) else self.reserve

    @property
    def span(self) -> tuple[Fraction, Limit]:
        """The lowest and the highest bid on which the payment depends."""
        if self.bound is None:
            return side_of(self).span(self.bid, self.curve.start if self.selling else UNBOUNDED)
        return side_of(self).span(self.bid, self.bound)

    @property
    def paid_workload(self) -> Work:
        return self.workload - self.obliged

    @property
    def error(self) -> Fraction:
        """How far the payment may be off."""
        return Fraction(self.curve.tolerance * self.paid_workload + self.curve.area_error)


PaymentFunction: TypeAlias = Callable[[Claim], Limit]
