"""Changing a declared mechanism together with all its stages and parts."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import attrs

from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.core.values.within import shared_domain
from mechkit.errors import InputError

if TYPE_CHECKING:
    from mechkit.core.mechanisms.mechanism import Mechanism


def with_each_part(mechanism: Mechanism, change: Callable[[Mechanism], Mechanism]) -> Mechanism:
    """Return the mechanism with each part changed. A part that stands twice among them stays one."""
    changed = {part: change(part) for part in dict.fromkeys(mechanism.parts)}
    return mechanism.with_parts(changed[part] for part in mechanism.parts)


def with_all_stages(mechanism: Mechanism, **changes: Any) -> Mechanism:
    first = attrs.evolve(mechanism.first, **changes)
    second = mechanism.second and attrs.evolve(mechanism.second, **changes)
    changed = attrs.evolve(mechanism, first=first, second=second)
    return with_each_part(changed, lambda part: with_all_stages(part, **changes))


def on_one_side(mechanism: Mechanism, selling: bool = False) -> Mechanism:
    """Return the mechanism with all its stages and parts selling, if it is told to or if all its parts do."""
    sides = {part.selling for part in mechanism.parts}
    if selling or mechanism.selling or sides == {True}:
        return with_all_stages(mechanism, selling=True)
    if len(sides) > 1:
        raise InputError(f"{mechanism.name} mixes mechanisms that buy with ones that sell")
    return mechanism


def on_one_domain(mechanism: Mechanism, domain: Domain = ANY_BID) -> Mechanism:
    """Return the mechanism with the bids that all its stages take, since every stage sees every bid."""
    for stage in mechanism.every_stage():
        if stage.domain.is_limited:
            try:
                domain = shared_domain(domain, stage.domain)
            except InputError:
                raise InputError(
                    f"the stages of {mechanism!r} have no bid in common: {domain!r}, {stage.domain!r}"
                ) from None
    return with_all_stages(mechanism, domain=domain) if domain.is_limited else mechanism


def planned_on(mechanism: Mechanism, column: str) -> Mechanism:
    """Return the mechanism with its first stage planned or, if it has no second stage, with its parts planned."""
    if mechanism.second:
        is_optimal = mechanism.second.minimises_cost
    else:
        mechanism = with_each_part(mechanism, lambda part: planned_on(part, column))
        is_optimal = bool(mechanism.parts) and mechanism.first.operator.minimises_cost
    return attrs.evolve(
        mechanism, plan_by=column, minimises_cost=is_optimal, derived_minimises_cost=is_optimal
    )
