"""`sum_of`, `switch`, `lottery`, `scored` and `planned`: mechanisms from mechanisms, given by name or as objects."""

import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import attrs

from mechkit.core.mechanisms.changing import planned_on
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.adding import Sum
from mechkit.core.operators.lottery import Lottery
from mechkit.core.operators.scoring import Scored
from mechkit.core.operators.switch import Switch, unfit_for_score
from mechkit.core.stages.kinds import FirstStage
from mechkit.core.values.amounts import amount, exact_number
from mechkit.core.values.roster import Roster
from mechkit.core.values.score import Score
from mechkit.core.values.side import Side
from mechkit.errors import InputError
from mechkit.registry.composing import as_mechanism, compose

Given: TypeAlias = str | Mechanism | FirstStage
Weighted: TypeAlias = Mapping[Any, Any] | Iterable[Given | tuple[Given, Any]]


def sum_of(terms: Weighted, /, **options: Any) -> Mechanism:
    """Return a mechanism that adds up the workloads of `terms`, which lists mechanisms or maps each to a multiplier.

    Multipliers are natural numbers, unless one of the mechanisms has divisible work.

    The `options` are those of `compose`, here and in `switch` and `lottery`.

    Returns a `Mechanism`. Raises `InputError` for a multiplier that is not allowed, or for terms on different sides.

    Examples:
        >>> sum_of({"mst": 2})
        mechanism 'sum(mst)'
    """
    parts, multipliers = _weighted(terms, "multiplier")
    if min(multipliers) < 0:
        raise InputError(
            "a sum's multipliers must be natural numbers or, where work is divisible, fractions from 0"
        )
    if any(each.denominator > 1 for each in multipliers) and not any(
        part.first.divides_work for part in parts
    ):
        raise InputError(
            "a sum's multipliers must be natural numbers, unless a stage in it is declared divisible=True. "
            "Or multiply them all by their common denominator"
        )
    return compose(Sum(parts, weights=multipliers), **options)


def switch(usual: Given, other: Given, /, score: Weighted | None = None, **options: Any) -> Mechanism:
    """Run `other` if the score is negative, and else `usual`. Without a score, run the better of the two.

    `score` maps mechanisms that minimise cost to the factors of their costs. The switch is monotone if `other`
    gives an agent at least what `usual` does wherever the score rises with its bid, and at most wherever it falls.

    Returns a `Mechanism`. Raises `InputError` if a mechanism in the score does not minimise cost.

    Examples:
        >>> switch("cpp", "double-tree")
        mechanism 'switch(cpp, double-tree)'
    """
    pair = (as_mechanism(usual), as_mechanism(other))
    terms: tuple[Mechanism, ...] = pair
    factors: tuple[Fraction, ...] = ()
    if score is not None:
        terms, factors = _weighted(score, "factor")
    for term in terms:
        if not term.minimises_cost:  # `Switch` asks again once the variants have run
            raise unfit_for_score(term)
    return compose(Switch((*pair, *terms), weights=factors), **options)


def lottery(chances: Weighted, /, **options: Any) -> Mechanism:
    """Draw one mechanism by the run's public seed. `chances` maps each to its chance, or lists equally likely ones.

    Returns a `Mechanism`. Raises `InputError` unless the chances are positive and add up to 1.

    Examples:
        >>> lottery({"gtsp": "1/3", "double-tree": "2/3"})
        mechanism 'lottery(gtsp, double-tree)'
    """
    listed = list(chances.items() if isinstance(chances, Mapping) else chances)
    parts, shares = _weighted(listed, "chance", usual=Fraction(1, len(listed) or 1))
    if min(shares) <= 0 or sum(shares) != 1:
        raise InputError(
            f"a lottery's chances must be positive and add up to 1, not {', '.join(map(str, shares))}"
        )
    return compose(Lottery(parts, weights=shares), **options)


def scored(mechanism: Given, scores: Any, /, *, from_zero: bool = False, **options: Any) -> Mechanism:
    """Run the mechanism on a public score of each bid in place of that bid. The payments are still in money.

    A score is a `Score`, or a number by which the bid is multiplied. `scores` is one for all agents, a list in their
    order, a mapping by id, or the name of a public column of such numbers. It may also be a function that returns one
    of those, given the agents' `Roster` and whether they are buyers. A buyer with a negative score cannot win,
    unless the mechanism takes negative bids. With `from_zero`, it takes negative scores but no negative bids.

    Returns a `Mechanism`. A run raises `InputError` if an agent has no score.

    Examples:
        >>> import mechkit
        >>> preferring = scored("second-price", {"local": 2, "other": 1})
        >>> mechkit.run(preferring, {"local": 6, "other": 10}).payments["local"]
        Fraction(5, 1)
    """
    inner = as_mechanism(mechanism)
    options = {"name": f"scored({inner.name})", "solves": inner.solves} | options
    return compose(Scored([inner], scores_of=partial(_scores_of, scores), from_zero=from_zero), **options)


def planned(mechanism: Given, column: str, /) -> Mechanism:
    """Run the mechanism's first stage on a public column in place of the bids, as `plan_by=` does.

    That stage then need not be monotone. If the second stage minimises cost, the whole can pay by owner.

    Returns a `Mechanism`. A run raises `InputError` if there is no second stage, or no such column.

    Examples:
        >>> planned("gtsp", "length").minimises_cost
        True
    """
    inner = as_mechanism(mechanism)
    return attrs.evolve(planned_on(inner, column), name=f"planned({inner.name})", ratio=None)


def _scores_of(given: Any, roster: Roster, side: Side) -> list[Score]:
    if callable(given) and not isinstance(given, Score):
        given = given(roster, side.selling)
    if isinstance(given, str):
        given = roster.column(given, "the score")
    if not isinstance(given, Iterable):
        return [_score(given)] * len(roster.ids)
    return list(map(_score, roster.one_each(given, "score")))


def _score(given: Any) -> Score:
    if isinstance(given, Score):
        return given
    if not isinstance(given, numbers.Number):
        raise InputError(f"a score must be a mechkit.Score or a number, not {given!r}")
    return Score([(0, 0), (1, amount(given, "a score's factor"))])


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
        parts.append(as_mechanism(part))
        weights.append(exact_number(weight, f"the {what} of {parts[-1]!r}"))
    return tuple(parts), tuple(weights)
