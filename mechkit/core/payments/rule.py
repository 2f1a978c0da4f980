"""Payment rules that have a name, so that a plugin can register them."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, overload

import attrs

from mechkit.core.stages.kinds import FirstStage, Part
from mechkit.core.values.amounts import Limit
from mechkit.core.values.claim import Claim, PaymentFunction


@attrs.frozen(eq=False, repr=False, kw_only=True)
class PaymentRule(Part):
    """A function from a `Claim` to a payment, under a name. Make one with `payment_rule`."""

    kind: ClassVar[str] = "payment rule"
    parameters: ClassVar[tuple[str, ...]] = ("claim",)

    _not_truthful: str | Callable[[FirstStage | None], str] = ""

    def __call__(self, claim: Claim) -> Limit:
        payment: Limit = self.function(claim)
        return payment

    def not_truthful(self, stage: FirstStage | None) -> str:
        """Return why its payments are not truthful, or "". `stage` is None unless the mechanism is one stage alone."""
        return self._not_truthful(stage) if callable(self._not_truthful) else self._not_truthful


@overload
def payment_rule(function: PaymentFunction, /, **options: Any) -> PaymentRule: ...
@overload
def payment_rule(**options: Any) -> Callable[[PaymentFunction], PaymentRule]: ...
def payment_rule(function: PaymentFunction | None = None, /, **options: Any) -> Any:
    """Make `function(claim)` a payment rule, which `--payment-rule` can put in the place of any mechanism's own.

    - `name`: by default the function's, with hyphens.
    - `not_truthful`: the reason why a bidder can gain by lying, which each outcome then shows. It may be a function
      of the mechanism's only stage, or of None if there are several.

    Returns a `PaymentRule`. Raises `InputError` if the function cannot take a claim.

    Examples:
        >>> import mechkit
        >>> @payment_rule(not_truthful="a winner's own bid sets its price")
        ... def half_price(claim):
        ...     return claim.bid * claim.paid_workload / 2
        >>> mechkit.run("second-price", {"a": 10, "b": 7}, payment_rule=half_price).payments["a"]
        Fraction(5, 1)
    """
    if function is None:
        return partial(PaymentRule, **options)
    return PaymentRule(function, **options)
