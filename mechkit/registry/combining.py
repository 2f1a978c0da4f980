"""`sum_of`, `switch` and `lottery`: mechanisms from mechanisms, given by name or as objects."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from mechkit.core.mechanisms.combination import Combination
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.adding import Sum
from mechkit.core.operators.lottery import Lottery
from mechkit.core.operators.switch import Switch, unfit_for_score
from mechkit.core.stages.kinds import FirstStage
from mechkit.errors import InputError
from mechkit.registry import kinds
from mechkit.registry.composing import compose
from mechkit.registry.loader import registry

Given: TypeAlias = str | Mechanism | FirstStage
Weighted: TypeAlias = Mapping[Any, Any] | Iterable[Given | tuple[Given, Any]]


def sum_of(terms: Weighted, /, **options: Any) -> Mechanism:
    """The mechanisms' workloads, added. `terms` lists them, or maps each to a multiplier.

    Multipliers are natural numbers, unless one of the mechanisms has divisible work.

    The `options` are those of `compose`, here and in `switch` and `lottery`.

    >>> sum_of({"mst": 2})
    mechanism 'sum(mst)'
    """
    parts, multipliers = _weighted(terms, "multiplier")
    if min(multipliers) < 0:
        raise InputError(
            "a sum's multipliers must be natural numbers or, where work is divisible, fractions from 0"
        )
    if any(each.denominator > 1 for each in multipliers) and not any(
        part.first._divides_work for part in parts
    ):
        raise InputError(
            "a sum's multipliers must be natural numbers, unless a stage in it is declared divisible=True. "
            "Or multiply them all by their common denominator"
        )
    return _composed(Combination(Sum, parts, multipliers), options)


def switch(usual: Given, other: Given, /, score: Weighted | None = None, **options: Any) -> Mechanism:
    """Run `other` if the score is negative, and else `usual`. Without a score, run the better of the two.

    `score` maps mechanisms that minimise cost to the factors of their costs. The switch is monotone if `other`
    gives an agent at least what `usual` does wherever the score rises with its bid, and at most wherever it falls.
    """
    pair = (_mechanism(usual), _mechanism(other))
    terms: tuple[Mechanism, ...] = pair
    factors: tuple[Fraction, ...] = ()
    if score is not None:
        terms, factors = _weighted(score, "factor")
    for term in terms:
        if not term.minimises_cost:  # `Switch` asks again once the variants have run
            raise unfit_for_score(term)
    return _composed(Combination(Switch, (*pair, *terms), factors), options)


def lottery(chances: Weighted, /, **options: Any) -> Mechanism:
    """One of the mechanisms, drawn from the run's public seed. `chances` maps each to its chance, or lists equals."""
    listed = list(chances.items() if isinstance(chances, Mapping) else chances)
    parts, shares = _weighted(listed, "chance", usual=Fraction(1, len(listed) or 1))
    if min(shares) <= 0 or sum(shares) != 1:
        raise InputError(
            f"a lottery's chances must be positive and add up to 1, not {', '.join(map(str, shares))}"
        )
    return _composed(Combination(Lottery, parts, shares), options)


def _weighted(
    given: Weighted, what: str, usual: Fraction = Fraction(1)
) -> tuple[tuple[Mechanism, ...], tuple[Fraction, ...]]:
    if (
        not isinstance(given, Iterable)
        or isinstance(given, str)
        or not (entries := list(given.items() if isinstance(given, Mapping) else given))
    ):
        raise InputError(
            f"expected a list of mechanisms, or a mapping from each to its {what}, not {given!r}"
        )
    parts, weights = [], []
    for part, weight in (entry if isinstance(entry, tuple) else (entry, usual) for entry in entries):
        parts.append(_mechanism(part))
        try:
            weights.append(Fraction(str(weight)))
        except (ValueError, ZeroDivisionError):
            raise InputError(f"the {what} of {parts[-1]!r} is no number: {weight!r}") from None
    return tuple(parts), tuple(weights)


def _mechanism(given: Given) -> Mechanism:
    """A name is a mechanism's, or else a first stage's."""
    if isinstance(given, FirstStage) or (
        isinstance(given, str)
        and not registry().has(kinds.MECHANISM, given)
        and registry().has(kinds.FIRST_STAGE, given)
    ):
        return compose(given)
    mechanism: Mechanism = registry().get(kinds.MECHANISM, given)
    return mechanism


def _composed(combination: Combination, options: dict[str, Any]) -> Mechanism:
    givers = ", ".join(part.name for part in combination.givers)
    return compose(
        combination.as_stage(options.get("name") or f"{combination.kind.word}({givers})"), **options
    )
