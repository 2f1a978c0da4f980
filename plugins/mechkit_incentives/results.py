"""What an agent keeps, and what it could gain by a lie."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction

import attrs

from mechkit import UNBOUNDED, Auction, Award, Limit
from mechkit.text import printable, readable


def utility(award: Award, value: Fraction) -> Limit:
    """Return what an agent keeps of this award, if `value` is its true value or cost for each unit."""
    assert award.payment is not None
    worth = value * Fraction(award.paid_workload)
    return worth - award.payment if award.selling else award.payment - worth


@attrs.frozen
class Regret:
    """An agent's best `bid`, and its `gain` over the truth. A lie could gain up to `error` more.

    The error is 0 if the gain is `exact`, and `UNBOUNDED` if no bound could be shown.
    If no bid attains the gain, it is the limit as bids approach `bid`, and `approach` is "above" or "below".
    """

    bid: Limit
    gain: Limit
    exact: bool = False
    approach: str = ""
    error: Limit = UNBOUNDED

    @property
    def attained(self) -> bool:
        return not self.approach


@attrs.frozen(eq=False, repr=False)
class Regrets(Mapping[Hashable, Regret]):
    """Each agent's `Regret` by its id. It prints as a table."""

    _auction: Auction
    _by_position: dict[int, Regret]

    def __getitem__(self, agent: Hashable) -> Regret:
        return self._by_position[self._auction.position(agent)]

    def __iter__(self) -> Iterator[Hashable]:
        return (self._auction.agents[position].id for position in self._by_position)

    def __len__(self) -> int:
        return len(self._by_position)

    def __repr__(self) -> str:
        rows = [("agent", "true bid", "best lie", "gain", "error")]
        for position, found in self._by_position.items():
            agent = self._auction.agents[position]
            gain = readable(found.gain) if found.exact else f"at least {readable(found.gain)}"
            basis = "" if found.exact or found.error == UNBOUNDED else ", by the samples"
            error = readable(found.error) + basis
            rows.append((printable(agent.id), readable(agent.bid), _in_words(found), gain, error))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _in_words(found: Regret) -> str:
    if not found.gain:
        return "none" if found.exact else "none found"
    if found.bid == UNBOUNDED:
        return "ever higher"
    return readable(found.bid) if found.attained else f"just {found.approach} {readable(found.bid)}"
