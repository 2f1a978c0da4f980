"""The ways in which the lots of a resolved mechanism can fall."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

import attrs

from mechkit.core.composition.algorithm import Composition, compositions_in, stages_in
from mechkit.core.composition.rule import Rule, SomeRule
from mechkit.core.operators.lottery import Lottery
from mechkit.core.operators.operator import Operator

Lots: TypeAlias = Mapping[Hashable, int]
"""The position that each lottery draws, by its `key`."""

_MOST_DRAWS = 64


def is_random(rule: Rule) -> bool:
    if any(each.rounding_seed for each in compositions_in(rule)):
        return True
    return _has_rng(rule) or any(isinstance(each, Lottery) for each in rule.descendants())


def draws(rule: SomeRule) -> list[tuple[Fraction, SomeRule]]:
    """Return the rule under each draw with its chance, the real draw first; [] if too many, or if an `rng` draws."""
    drawn = {lottery.key: lottery.drawn for lottery in _lotteries(rule, {})}
    if not drawn or _has_rng(rule):
        return []
    ways = list(islice(_ways(rule, {}), _MOST_DRAWS + 1))
    if len(ways) > _MOST_DRAWS:
        return []
    ways.sort(key=lambda way: way[1] != drawn)
    return [(chance, redrawn(rule, lots)) for chance, lots in ways]


def _has_rng(rule: Rule) -> bool:
    """Return whether anything in the rule draws by an `rng`, whose outcomes cannot be listed."""
    operators = (each for each in rule.descendants() if isinstance(each, Operator))
    if any(each.draws_lots and not isinstance(each, Lottery) for each in operators):
        return True
    return any(stage.draws_lots for stage in stages_in(rule))


def _lotteries(rule: Rule, lots: Lots) -> Iterator[Lottery]:
    """Yield the lotteries whose draws count if the lots fall as `lots` says."""
    parts = rule.parts
    if isinstance(rule, Lottery):
        yield rule
        parts = (parts[lots.get(rule.key, rule.drawn)],)
    for part in parts:
        yield from _lotteries(part, lots)


def _ways(rule: Rule, lots: Lots) -> Iterator[tuple[Fraction, Lots]]:
    """Yield each way to complete `lots`, with its chance. Checkpoints number the ways, so never change their order."""
    undrawn = next((each for each in _lotteries(rule, lots) if each.key not in lots), None)
    if undrawn is None:
        yield Fraction(1), lots
        return
    for position, chance in enumerate(undrawn.weights):
        for rest, way in _ways(rule, {**lots, undrawn.key: position}):
            yield chance * rest, way


def redrawn(rule: SomeRule, lots: Lots) -> SomeRule:
    if isinstance(rule, Lottery):
        rule = attrs.evolve(rule, drawn=lots.get(rule.key, rule.drawn))
    if isinstance(rule, Composition) and rule.mirror:
        rule = attrs.evolve(rule, mirror=redrawn(rule.mirror, lots))
    parts = {part: redrawn(part, lots) for part in dict.fromkeys(rule.parts)}
    return rule.with_parts(parts[part] for part in rule.parts)
