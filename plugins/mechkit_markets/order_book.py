"""Bids in rising order with the running total of their amounts, from which a wanted amount is taken."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

from mechkit import UNBOUNDED, Bids, Piece
from mechkit_markets.figures import Amount


class OrderBook:
    """Takes the `wanted` amount from the lowest bids, or all that there is.

    A seller sells what is taken from it. A buyer gives up what is taken from it, and buys the rest of its amount.
    So this one order serves a purchase, a sale, and a market with both sides. Of equal bids a seller's is taken first,
    so that the two trade. Within a side, the earlier row has the better chance to trade.
    """

    def __init__(
        self, bids: Bids, amounts: Sequence[Amount], wanted: Amount, buyers: Iterable[int] = ()
    ) -> None:
        self._bids, self._amounts, self._wanted, self._buyers = bids, amounts, wanted, set(buyers)
        sellers = [agent for agent in range(len(bids)) if agent not in self._buyers]
        in_ties = [agent for agent in (*sellers, *sorted(self._buyers, reverse=True)) if amounts[agent]]
        self._order = sorted(in_ties, key=bids.integers.__getitem__)
        self._rank = {agent: rank for rank, agent in enumerate(self._order)}
        self._below = [0, *accumulate(amounts[agent] for agent in self._order)]

    def trades(self) -> dict[int, Amount]:
        """Return the amount that each agent sells or buys, for those who trade."""
        trades = {}
        for agent, below in zip(self._order, self._below, strict=False):
            if traded := self._traded(agent, self._wanted - below):
                trades[agent] = traded
        return trades

    def pieces(self, agent: int, start: Fraction) -> Iterator[Piece]:
        """Yield what the agent trades as its bid rises from `start`, after one bisection."""
        own = self._amounts[agent]
        if not own:
            yield Piece(UNBOUNDED, 0)
            return
        # Skip the other bids that leave room for all of the agent's amount. Passing those changes nothing.
        taken_in_full = bisect_right(self._below, self._wanted) - 1
        if self._rank[agent] < taken_in_full:
            passed, left = taken_in_full, self._wanted - self._below[taken_in_full] + own
        else:
            passed = max(0, bisect_right(self._below, self._wanted - own) - 1)
            left = self._wanted - self._below[passed]
        for rank in range(passed, len(self._order)):
            if left <= 0:
                break
            if (other := self._order[rank]) != agent:
                if (price := self._bids[other]) > start:
                    yield Piece(price, self._traded(agent, left))
                left -= self._amounts[other]
        yield Piece(UNBOUNDED, self._traded(agent, left))

    def _traded(self, agent: int, left: Amount) -> Amount:
        """Return what the agent trades if the lower bids leave this much of the wanted amount."""
        taken = min(self._amounts[agent], max(0, left))
        return self._amounts[agent] - taken if agent in self._buyers else taken
