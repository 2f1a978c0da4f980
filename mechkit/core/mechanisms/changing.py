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


def on_one_side(mechanism: Mechanism, selling: bool = False, two_sided: bool = False) -> Mechanism:
    """Return the mechanism with all its stages and parts selling, or two-sided, if it is told to or its parts are."""
    if two_sided or mechanism.two_sided:
        return _two_sided(mechanism, selling)
    if any(part.two_sided for part in mechanism.parts):
        if not all(part.two_sided for part in mechanism.parts):
            raise InputError(f"{mechanism.name} mixes two-sided mechanisms with one-sided ones")
        return _two_sided(mechanism, selling)
    sides = {part.selling for part in mechanism.parts}
    if selling or mechanism.selling or sides == {True}:
        return with_all_stages(mechanism, selling=True)
    if len(sides) > 1:
        raise InputError(f"{mechanism.name} mixes mechanisms that buy with ones that sell")
    return mechanism


def _two_sided(mechanism: Mechanism, selling: bool) -> Mechanism:
    stages = list(mechanism.every_stage())
    if selling or any(stage.selling for stage in stages):
        raise InputError(
            f"{mechanism.name} cannot be both two-sided and selling, which makes every agent a buyer"
        )
    if mechanism.minimises_cost or any(stage.minimises_cost for stage in stages):
        raise InputError(
            f"{mechanism.name} cannot be two-sided and declare minimises_cost, which is about a total of all the bids"
        )
    return with_all_stages(mechanism, two_sided=True)


def on_one_domain(mechanism: Mechanism, within: Domain | None = None) -> Mechanism:
    """Return the mechanism with the bids that all its stages take, since every stage sees every bid."""
    # A stage that only runs other mechanisms takes whatever they do, negative bids too.
    stages = [
        stage
        for stage in mechanism.every_stage()
        if stage.domain != ANY_BID or not getattr(stage, "operator", None)
    ]
    domain = within or stages[0].domain
    for stage in stages:
        try:
            domain = shared_domain(domain, stage.domain)
        except InputError:
            raise InputError(
                f"the stages of {mechanism!r} have no bid in common: {domain!r}, {stage.domain!r}"
            ) from None
    if all(stage.domain == domain for stage in mechanism.every_stage()):
        return mechanism
    return with_all_stages(mechanism, domain=domain)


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
