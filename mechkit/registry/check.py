"""What a check of the audit is, and what it is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol

import attrs

from mechkit.core.values.auction import Auction
from mechkit.core.values.awards import Award
from mechkit.core.values.workloads import Workloads

if TYPE_CHECKING:
    from mechkit.auditing.findings import Fault


class Sweep(Protocol):
    """One agent's bid, varied over many values while the others keep theirs. `agent` is its position.

    Each method takes a bid of that agent, and gives None if the mechanism fails there, which another check reports.
    """

    auction: Auction
    agent: int
    own_bid: Fraction
    selling: bool

    def tried(self) -> list[Fraction]:
        """Return the bids that have been run, in rising order. They lie on both sides of each change of workload."""

    def workloads(self, bid: Fraction) -> Workloads | None:
        """Return everyone's workloads. That takes no further solve for a bid that was tried."""

    def solution(self, bid: Fraction) -> Any:
        """Return the solution that the mechanism assembles."""

    def awards(self, bid: Fraction, others: Mapping[int, Fraction] | None = None) -> list[Award] | None:
        """Return everyone's award, or None if the audit is by owner. A check that calls this should be `costly`.

        `others` changes further bids, by position.
        """


@attrs.frozen
class Check:
    """A property that the audit tests. `claim` states it in a few words.

    `cases(sweep)` yields something for each case that it tries: a `Fault` if the claim fails, True if the case could
    have failed, and False if it could not. `telling_means` describes the second kind. With none, the check is vacuous.
    It is used for the problems that it `takes`. A `costly` one solves again itself, and so gets only some sweeps.
    `variant(check, audited)` returns the checks to use in its place, given the `mechanism` and the `auction` that are
    audited. One that is `skipped` is listed with that reason, and not run.
    An `optional` one runs only if the user asks for it, and the audit then cannot pass unless it does. If it
    `needs_figure`, the user gives a number too, and it is called as `cases(sweep, figure=number)`.
    """

    name: str
    claim: str
    cases: Callable[..., Iterable[bool | Fault]]
    telling_means: str = attrs.field(default="telling", kw_only=True)
    takes: type = attrs.field(default=object, kw_only=True)
    costly: bool = attrs.field(default=False, kw_only=True)
    variant: Callable[[Check, Any], Iterable[Check]] | None = attrs.field(default=None, kw_only=True)
    skipped: str = attrs.field(default="", kw_only=True)
    optional: bool = attrs.field(default=False, kw_only=True)
    needs_figure: bool = attrs.field(default=False, kw_only=True)
