"""The broad search: thousands of small auctions with a few plain solves each, for rare failures of monotonicity.

Such a failure lies on a border between two solutions. So the search bisects between two profiles of bids until it is
near a border, and there tests each agent whose work differs across it: one bisection serves them all.
Whatever this finds is handed to the checks, which confirm it.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple

import attrs

from mechkit.auditing.findings import end_on_exit
from mechkit.auditing.subjects import AuditTarget
from mechkit.auditing.sweep import is_monotone
from mechkit.core.composition.algorithm import Composition
from mechkit.core.values.bids import Bids
from mechkit.core.values.work import Work
from mechkit.errors import InputError, MechkitError
from mechkit.preparing.prepared import PreparedAuction

_BORDERS_IN_AN_AUCTION, _AGENTS_AT_A_BORDER = 8, 6
_FINENESS = 4

_COARSE, _FINE = (4, 1.3), (7, 0.06)
"""How often to bisect, and the largest share by which a bid then moves. Rounding fails only within a small one."""
_SCALES = (_COARSE, _COARSE, _COARSE, _FINE)

_LEAST_CHANGES = (3, 3, 3, 3, 1)
"""How many workloads must change at a border. One where an agent just replaces another is seldom at fault."""

_SOLVES_FOR_A_DRAW = 4
"""What generating an auction, and resolving the mechanism for it, counts for."""

_SOLVES_FOR_A_SUSPECT = 1000

_Profile = tuple[int, ...]


class _Solved(NamedTuple):
    profile: _Profile
    workloads: list[Work]

    def changes_to(self, other: "_Solved") -> int:
        return sum(map(operator.ne, self.workloads, other.workloads))


class _SuspectError(Exception):
    def __init__(self, profile: _Profile, agent: int, bids: Iterable[int]) -> None:
        self.profile, self.agent, self.bids = profile, agent, list(bids)


@attrs.define
class BroadSearch:
    """The search for suspect auctions. The clock stops it if it `is_late`, and the report then says so."""

    rng: Random
    is_late: Callable[[], bool]
    auctions: int = 0
    solves: int = 0
    timed_out: bool = False

    def suspects_among(self, auctions: Iterable[PreparedAuction], quota: float) -> Iterator[AuditTarget]:
        """Yield auctions that may violate monotonicity, until about `quota` solves are spent."""
        for prepared in auctions:
            searched, suspect = _SearchedAuction(prepared, self.rng), None
            self.auctions += 1
            try:
                searched.search()
            except _SuspectError as found:
                suspect = searched.subject(found)
            except InputError:
                pass  # a stage may refuse bids
            self.solves += searched.solves
            if suspect:
                yield suspect
                quota -= _SOLVES_FOR_A_SUSPECT
            if self.solves + _SOLVES_FOR_A_DRAW * self.auctions >= quota:
                break
            if self.is_late():
                self.timed_out = True
                break


class _SearchedAuction:
    """One auction, with its bids as whole numbers of a `unit`. Each agent may bid within its `ranges`."""

    def __init__(self, prepared: PreparedAuction, rng: Random) -> None:
        self._prepared, self._rng, self._rule = prepared, rng, prepared.rule
        domain, bids = prepared.rule.domain, prepared.bids
        self._unit = domain.step or Fraction(1, bids.denominator * _FINENESS)
        self._profile = tuple(bid // self._unit for bid in bids)
        self._largest = max(map(abs, self._profile))
        least = 1 if domain.step else _FINENESS
        if domain.low < 0:
            least = -self._largest
        self._ranges: dict[int, tuple[int, int]] = {}
        for at, terms in enumerate(prepared.bidding.terms):
            low = max(math.ceil(terms.lowest / self._unit), least)
            high = int(min(2 * self._largest * self._unit, terms.highest) // self._unit)
            if at not in prepared.bidding.barred and low < high:
                self._ranges[at] = low, high
        self.solves = 0

    def search(self) -> None:
        """Test the borders on a random path from the generator's own bids. Raises `_SuspectError` at a suspect."""
        start = self._solve(self._profile)
        for _ in range(_BORDERS_IN_AN_AUCTION):
            end = self._solve(self._redrawn())
            bisections, reach = self._rng.choice(_SCALES)
            if border := self._border(start, end, bisections):
                self._test(*border, reach)
            start = end

    def subject(self, found: _SuspectError) -> AuditTarget:
        auction = self._prepared.auction
        bids = [
            found.profile[at] * self._unit if at in self._ranges else bid
            for at, bid in enumerate(auction.bids)
        ]
        prepared = attrs.evolve(self._prepared, auction=auction.with_bids(bids))
        return AuditTarget([prepared], [found.agent], True, [bid * self._unit for bid in found.bids])

    def _redrawn(self) -> _Profile:
        """Return random bids up to the generator's largest. Low ones are often left out, as they win uncontested."""
        profile, cut = list(self._profile), self._rng.random() / 2
        for agent, (low, high) in self._ranges.items():
            top = min(high, self._largest)
            profile[agent] = self._rng.randint(low if low < 0 else max(low, _share(top, cut)), max(low, top))
        return tuple(profile)

    def _border(self, one: _Solved, other: _Solved, bisections: int) -> tuple[_Solved, _Solved] | None:
        """Bisect to two close points on a border, or return None. Each step keeps the half with more changes."""
        least = self._rng.choice(_LEAST_CHANGES)
        for _ in range(bisections):
            between = tuple((a + b) // 2 for a, b in zip(one.profile, other.profile, strict=True))
            if one.changes_to(other) < least or between in (one.profile, other.profile):
                break
            middle = self._solve(between)
            if one.changes_to(middle) < middle.changes_to(other):
                one = middle
            else:
                other = middle
        return (one, other) if one.changes_to(other) >= least else None

    def _test(self, one: _Solved, other: _Solved, reach: float) -> None:
        """Test that no agent crosses the border to more work by a worse bid, nor to less by a better one."""
        agents = [agent for agent in self._ranges if one.workloads[agent] != other.workloads[agent]]
        for agent in self._rng.sample(agents, min(len(agents), _AGENTS_AT_A_BORDER)):
            for here, there in ((one, other), (other, one)):
                has_more = here.workloads[agent] > there.workloads[agent]
                growth = reach * (0.3 + 0.7 * self._rng.random())
                self._move(here, agent, growth, upwards=has_more != self._rule_of(agent).side.wins_below)

    def _move(self, point: _Solved, agent: int, growth: float, upwards: bool) -> None:
        profile, (low, high) = point.profile, self._ranges[agent]
        old = profile[agent]
        step = 1 + _share(abs(old), growth if upwards else growth / (1 + growth))
        new = min(max(old + step if upwards else old - step, low), high)
        if new == old:
            return
        moved = self._solve((*profile[:agent], new, *profile[agent + 1 :]), agent)
        lower, higher = (point, moved) if old < new else (moved, point)
        if not is_monotone(self._rule_of(agent), lower.workloads[agent], higher.workloads[agent]):
            raise _SuspectError(profile, agent, sorted((old, new)))

    def _rule_of(self, agent: int) -> Composition:
        return self._rule.facing(self._prepared.bidding.terms[agent].side)

    def _solve(self, profile: _Profile, agent: int = 0) -> _Solved:
        """Solve at these bids. If a part fails, raise `_SuspectError`, so that the checks sweep `agent`."""
        self.solves += 1
        integers = (
            profile if self._unit.numerator == 1 else tuple(bid * self._unit.numerator for bid in profile)
        )
        try:
            allocation = self._rule.allocate(
                self._prepared.auction.problem, Bids(integers, self._unit.denominator)
            )
        except InputError:
            raise
        except MechkitError as error:
            end_on_exit(error)
            raise _SuspectError(profile, agent, [profile[agent]]) from None
        return _Solved(profile, list(allocation.workloads))


def _share(bid: int, share: float) -> int:
    """Return a share of a bid, rounded down. It computes in integers, since a bid may be too long for a float."""
    top, bottom = share.as_integer_ratio()
    return bid * top // bottom
