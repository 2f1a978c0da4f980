"""Each side of a market in the order in which it trades, and the oracle of the rules that give up the last trade."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import attrs

from mechkit import UNBOUNDED, Bids, Piece
from mechkit_markets.figures import Amount
from mechkit_markets.traders import on_side


@attrs.frozen
class Queue:
    """One side's traders from the best bid on. Of equal bids, the one in the earlier row comes first.

    A trader's *ask* is its bid if it sells, and minus its bid if it buys, on the scale of `Bids.integers`. So the asks
    rise on either side, and a buyer and a seller can trade if their asks add up to 0 or less.
    """

    agents: Sequence[int]
    asks: Sequence[int]
    totals: Sequence[Amount]
    promoted: int | None = None
    """The rank of a trader whom `ask` and `ahead_of` see at the front, with an ask below any other."""

    @classmethod
    def of(cls, agents: Sequence[int], sign: int, bids: Bids, amounts: Sequence[Amount]) -> "Queue":
        asks = {agent: sign * bids.integers[agent] for agent in agents if amounts[agent]}
        order = sorted(asks, key=asks.__getitem__)
        return cls(
            order, [asks[agent] for agent in order], [0, *accumulate(amounts[agent] for agent in order)]
        )

    def __len__(self) -> int:
        return len(self.agents)

    def ask(self, rank: int) -> Any:
        if self.promoted is None or rank > self.promoted:
            return self.asks[rank]
        return self.asks[rank - 1] if rank else -UNBOUNDED

    def ahead_of(self, rank: int) -> Amount:
        """Return the total amount of the traders before this rank."""
        if self.promoted is None or not 0 < rank <= self.promoted:
            return self.totals[rank]
        return self.totals[rank - 1] + self.totals[self.promoted + 1] - self.totals[self.promoted]

    def efficient(self, other: "Queue") -> int:
        """Return how many of these traders would trade something with the other side, if every gain were taken."""

        def finds_nothing(rank: int) -> bool:
            willing = bisect_right(range(len(other)), -self.ask(rank), key=other.ask)
            return other.ahead_of(willing) <= self.ahead_of(rank)

        return bisect_left(range(len(self)), True, key=finds_nothing)


class Deal(NamedTuple):
    """The first `winners` of a queue each trade this `share` of their amounts, and would at any ask up to `price`."""

    winners: int = 0
    price: Fraction | int = 0
    share: Amount = 1


class ReducedMarket:
    """A market under a `rule`, which is given a side's queue and the other side's, and returns the first one's deal.

    No winner's bid may change the deal for as long as it wins. Each trader then has one threshold.
    """

    def __init__(
        self, rule: Callable[[Queue, Queue], Deal], problem: Any, bids: Bids, amounts: Sequence[Amount]
    ) -> None:
        self._rule, self._bids, self._amounts = rule, bids, amounts
        self._queues = {
            1: Queue.of(on_side(problem, "sell"), 1, bids, amounts),
            -1: Queue.of(on_side(problem, "buy"), -1, bids, amounts),
        }
        self._deals = {sign: rule(queue, self._queues[-sign]) for sign, queue in self._queues.items()}
        self._places = {
            agent: (sign, rank)
            for sign, queue in self._queues.items()
            for rank, agent in enumerate(queue.agents)
        }

    def trades(self) -> dict[int, Amount]:
        return {
            agent: self._amounts[agent] * deal.share
            for sign, deal in self._deals.items()
            for agent in self._queues[sign].agents[: deal.winners]
        }

    def __call__(self, agent: int, start: Fraction) -> list[Piece]:
        """Return the agent's pieces. A loser's threshold is the price that it would get with the best bid of all."""
        if agent not in self._places:
            return [Piece(UNBOUNDED, 0)]
        sign, rank = self._places[agent]
        deal = self._deals[sign]
        if rank >= deal.winners:
            deal = self._rule(attrs.evolve(self._queues[sign], promoted=rank), self._queues[-sign])
        won = self._amounts[agent] * deal.share if deal.winners else 0
        below, above = (won, 0) if sign == 1 else (0, won)
        price = Fraction(sign * deal.price, self._bids.denominator)
        if price > start:
            return [Piece(price, below), Piece(UNBOUNDED, above)]
        return [Piece(UNBOUNDED, above)]
