"""What an outcome asks for when it explains a payment or draws a whole curve. It computes no amount itself."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Protocol

from mechkit.core.values.awards import Award, OwnerAward, OwnerPrice
from mechkit.core.values.bidding import Bidding
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.curve import Curve
from mechkit.core.values.workloads import Workloads


class Prices(Protocol):
    """The part of a run's pricer that an explanation may use. It knows agents by their positions."""

    @property
    def bidding(self) -> Bidding: ...
    @property
    def own_rule(self) -> PaymentFunction | None: ...
    @property
    def untruthful_payments(self) -> str: ...
    @property
    def is_planned(self) -> bool: ...

    def award(self, agent: int) -> Award: ...
    def owner_price(self, agents: Sequence[int]) -> OwnerPrice: ...
    def owner_award(self, owner: Hashable, agents: Sequence[int], *, price: OwnerPrice) -> OwnerAward: ...
    def whole_curve(self, agent: int) -> Curve: ...
    def workloads_at(self, agent: int, bid: Fraction | None = None) -> Workloads: ...
