"""One run of a rule on symbolic bids. It answers each comparison at one point, and records it."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NoReturn, TypeAlias

import attrs

from mechkit import Bids
from mechkit_proofs.linear import Terms, linear, negated, terms_of
from mechkit_proofs.watching import users_place

Point: TypeAlias = tuple[Fraction, ...]
"""A bid for each agent."""

Answer: TypeAlias = tuple[Terms, bool]
"""An inequality "terms ≤ 0" in lowest terms, and whether it holds."""

_MOST_COMPARISONS = 5000


class Escape(BaseException):
    """The signal that a run cannot be followed. It is no `Exception`, so that it passes the rule's handlers."""


class SymbolicRun:
    """The `path` of a run's answers. All bids that satisfy it give the same run.

    Its variables are the bids or, if those come in steps, their numbers of steps.
    `on_leftover` is called if one of its numbers is used after the run.
    """

    def __init__(self, point: Point, step: Fraction | None, on_leftover: Callable[[str], None]) -> None:
        self.are_whole, self._unit = bool(step), step or Fraction(1)
        spelt = Bids.of(bid / self._unit for bid in point)
        self._point, self._on_leftover = (*spelt.integers, spelt.denominator), on_leftover
        self._answers: dict[Terms, bool] = {}
        self.size = len(self._point)
        self.path: list[Answer] = []
        self.escaped, self.is_over, self.compared_integers = "", False, False

    def bids(self) -> Bids:
        return SymbolicBids.spelt(self, (variable * self._unit for variable in _each_of(self, self.size)))

    def is_at_most_zero(self, terms: Terms) -> bool:
        if not any(terms[:-1]):
            return terms[-1] <= 0
        if (common := math.gcd(*terms)) > 1:
            terms = tuple([term // common for term in terms])
        if (answer := self._answers.get(terms)) is None:
            answer = self._answers[terms] = sum(map(operator.mul, terms, self._point)) <= 0
            if not answer:
                self._answers[negated(terms)] = True
            self.path.append((terms, answer))
            if len(self.path) > _MOST_COMPARISONS:
                self.escape(f"compares the bids in over {_MOST_COMPARISONS:,} ways in one run")
        return answer

    def value_afterwards(self, terms: Terms) -> Fraction:
        self._on_leftover(f"keeps a bid beyond the run that was given it ({users_place()})")
        return Fraction(sum(map(operator.mul, terms, self._point)), self._point[-1])

    def escape(self, how: str, rounds: bool = False) -> NoReturn:
        """Raise `Escape`, and record the reason too, since a rule may swallow even that."""
        self.escaped = self.escaped or f"{how} ({users_place()})"
        raise Escape


class _Integers:
    """The variables `bids.integers` and `bids.denominator` of some amounts.

    Any common denominator may spell the same amounts. So a comparison is followed only if it comes out the same for
    all of them. That is so for `bids.tie_broken`, whose second costs are smaller than any difference of integers.
    """

    are_whole = True

    def __init__(self, run: SymbolicRun, amounts: Iterable[Any]) -> None:
        self._run, self.escape = run, run.escape
        each = [terms_of(amount, run, run.size) for amount in (*amounts, 1)]
        self._divisor = math.lcm(*(divisor for _, divisor in each))
        rows = ([term * (self._divisor // divisor) for term in terms] for terms, divisor in each)
        self._columns = list(zip(*rows, strict=True))
        self.is_at_most_zero = cache(self._is_at_most_zero)

    @property
    def is_over(self) -> bool:
        return self._run.is_over

    def _as_amount(self, terms: Terms) -> Terms:
        return tuple([sum(map(operator.mul, terms, column)) for column in self._columns])

    def _is_at_most_zero(self, terms: Terms) -> bool:
        if not any(terms[:-1]):
            return terms[-1] <= 0
        self._run.compared_integers = True
        # The question is whether a whole number with the sign of `amount` is at most `bound`.
        amount, bound = self._as_amount(terms[:-1]), -terms[-1] // math.gcd(*terms[:-1])
        if bound >= 0 and self._run.is_at_most_zero(amount):
            return True
        if bound < 0 and self._run.is_at_most_zero(negated(amount)):
            return False
        if bound not in (0, -1):
            self.escape("compares bids.integers in a way that depends on their denominator")
        return bound == -1

    def value_afterwards(self, terms: Terms) -> Fraction:
        return self._run.value_afterwards(self._as_amount(terms[:-1])) + terms[-1]


@attrs.frozen(eq=False)
class SymbolicBids(Bids):
    """Bids whose amounts, integers and denominator are all symbolic."""

    _run: SymbolicRun = attrs.field(kw_only=True)
    _amounts: tuple[Any, ...] = attrs.field(kw_only=True)

    @classmethod
    def spelt(cls, run: SymbolicRun, amounts: Iterable[Any]) -> "SymbolicBids":
        amounts = tuple(amount * Fraction(1) for amount in amounts)
        *integers, denominator = _each_of(_Integers(run, amounts), len(amounts) + 2, whole=True)
        return cls(tuple(integers), denominator, run=run, amounts=amounts)

    def of(self, amounts: Iterable[Any]) -> Bids:  # type: ignore[override]
        return self.spelt(self._run, amounts)

    def replace_all(self, bids: Mapping[int, Any]) -> Bids:
        amounts = list(self._amounts)
        for agent, bid in bids.items():
            amounts[agent] = bid
        return self.of(amounts)

    def cost(self, workloads: Iterable[Any]) -> Any:
        # A plain profile reads a float as it prints, and does so here too.
        one = Bids((1,))
        pairs = zip(self._amounts, workloads, strict=False)
        return sum((amount * one.cost([work]) for amount, work in pairs), Fraction(0))

    def total(self, agents: Iterable[int]) -> Any:
        return sum((self._amounts[agent] for agent in agents), Fraction(0))

    def __iter__(self) -> Iterator[Any]:
        return iter(self._amounts)

    def __getitem__(self, agent: Any) -> Any:
        if isinstance(agent, slice):
            return attrs.evolve(self, integers=self.integers[agent], amounts=self._amounts[agent])
        return self._amounts[agent]

    def __deepcopy__(self, memo: object) -> "SymbolicBids":
        return self

    def __eq__(self, other: object) -> bool:
        self._run.escape("compares whole profiles of bids")

    def __hash__(self) -> int:
        self._run.escape("hashes the bids")


def _each_of(variables: Any, size: int, whole: bool = False) -> Iterator[Any]:
    """Yield each variable as a number. `size` counts them and the constant."""
    for at in range(size - 1):
        yield linear(variables, tuple(int(place == at) for place in range(size)), whole=whole)
