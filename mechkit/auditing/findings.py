"""What an audit finds."""

from collections.abc import Hashable
from fractions import Fraction

import attrs

from mechkit.core.values.auction import Auction
from mechkit.errors import ExitError, MechkitError


def end_on_exit(error: MechkitError) -> None:
    """Any other error of a part is a finding. After `sys.exit`, nothing is known of the state that it is in."""
    if isinstance(error, ExitError):
        raise error


@attrs.frozen
class Fault:
    """What went wrong at these bids of one agent, with its workload at each.

    `gain` is what lying earns. For a workload that rises, it is the least that it earns under any payments.
    """

    text: str
    bids: tuple[Fraction, ...]
    workloads: tuple[int, ...] = ()
    gain: Fraction | None = None


@attrs.frozen
class Witness:
    """A fault, with the auction and the agent that show it. A random mechanism shows it with this `seed`."""

    auction: Auction
    position: int
    fault: Fault
    seed: int = 0
    _is_random: bool = attrs.field(default=False, kw_only=True, repr=False)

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
        """One of passed, failed, vacuous and skipped."""
        if self.witness:
            return "failed"
        return "skipped" if self.skipped else "passed" if self.telling else "vacuous"
