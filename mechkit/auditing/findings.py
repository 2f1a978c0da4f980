"""What an audit finds."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from mechkit.core.oracles.axis import TrialError
from mechkit.core.values.amounts import exact_number
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import Work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import ContractError, ExitError, MechkitError, SelectionError, WorkloadError


def end_on_exit(error: MechkitError) -> None:
    """Raise the error if a part called `sys.exit`, since nothing is then known of the state that it is in."""
    if isinstance(error, ExitError):
        raise error


def _exact_bids(given: Any) -> tuple[Fraction, ...]:
    bids = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(bid if type(bid) is Fraction else exact_number(bid, "a fault's bid") for bid in bids)


@attrs.frozen
class Fault:
    """What went wrong at these bids of one agent, with its workload at each.

    `gain` is what lying earns. For a workload that rises, it is the least that it earns under any payments.
    """

    text: str
    bids: tuple[Fraction, ...] = attrs.field(converter=_exact_bids)
    workloads: tuple[Work, ...] = ()
    gain: Fraction | None = None
    crashed_at: Bids | None = attrs.field(default=None, kw_only=True, repr=False)
    """Everyone's bids, if a stage failed at them."""
    _crash_check: str = attrs.field(default="runs", kw_only=True, repr=False)
    """The check that is meant for a crash of this kind."""


Cases: TypeAlias = Iterator[bool | Fault]
"""For each case tried: a fault, or else whether the case was telling."""


def fault_of(error: MechkitError, bids: Iterable[Fraction], lead: str = "") -> Fault:
    """Return a part's error as a fault, without its advice. The audit gives advice of its own, which it has tried."""
    end_on_exit(error)
    text = str(error).removesuffix(error.advice) if isinstance(error, TrialError) else str(error)
    crashed_at = error.bids if isinstance(error, ContractError) else None
    return Fault(lead + text, tuple(bids), crashed_at=crashed_at, crash_check=_check_for(error))


def _check_for(error: BaseException) -> str:
    if isinstance(error, WorkloadError):
        return "a2-binary" if isinstance(error, SelectionError) else "a1-integral"
    return _check_for(error.__cause__) if isinstance(error.__cause__, MechkitError) else "runs"


@attrs.frozen
class Witness:
    """A fault, with the auction and the agent that show it. A random mechanism shows it with this `seed`.

    `profiles` holds everyone's bids and workloads at each of the fault's bids. `curve` is the agent's workload at the
    bids that were tried.
    """

    auction: Auction
    position: int
    fault: Fault
    seed: int = 0
    profiles: tuple[tuple[Bids, Workloads], ...] = attrs.field(default=(), kw_only=True, repr=False)
    curve: Curve | None = attrs.field(default=None, kw_only=True, repr=False)
    _never_goes_the_right_way: bool = attrs.field(default=False, kw_only=True, repr=False)
    columns: Mapping[str, Sequence[Fraction]] = attrs.field(factory=dict, kw_only=True, eq=False, repr=False)
    """The public figures that the mechanism has looked at."""
    is_random: bool = attrs.field(default=False, kw_only=True, repr=False)

    @property
    def agent(self) -> Hashable:
        return self.auction.agents[self.position].id


@attrs.frozen
class Finding:
    """One check's result. Of its `cases`, the `telling` ones put the property to a real test."""

    check: str
    claim: str
    telling_means: str
    cases: int = 0
    telling: int = 0
    witness: Witness | None = None
    skipped: str = ""

    @property
    def status(self) -> str:
        """The result in a word: passed, failed, vacuous or skipped."""
        if self.witness:
            return "failed"
        return "skipped" if self.skipped else "passed" if self.telling else "vacuous"
