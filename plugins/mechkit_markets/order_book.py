"""Bids in rising order with the running total of their amounts, from which a wanted amount is taken."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate

from mechkit import UNBOUNDED, Bids, Limit, Piece
from mechkit_markets.figures import Amount


class OrderBook:
    """Takes the `wanted` amount from the lowest bids, or all that there is.

    A seller sells what is taken from it. A buyer gives up what is taken from it, and buys the rest of its amount.
    So this one order serves a purchase, a sale, and a market with both sides. Of equal bids a seller's is taken first,
    so that the two trade. Within a side, the earlier row has the better chance to trade.

    The book is also its own oracle: it has the methods of `mechkit.FirstThresholds`.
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

    def __call__(self, agent: int, start: Fraction) -> Iterator[Piece]:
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

    def rebid(self, changes: Mapping[int, Limit]) -> dict[int, Amount]:
        """Return the new trades of the agents with changed bids, and of all between the old margin and the new."""
        moved = {agent: self._place(agent, bid) for agent, bid in changes.items() if self._amounts[agent]}
        moves = [(place, self._amounts[agent]) for agent, place in moved.items()]
        moves += [(self._place(agent), -self._amounts[agent]) for agent in moved]
        moves.sort()
        places, shifts = [place for place, _ in moves], [0, *accumulate(amount for _, amount in moves)]

        def now_below(rank: int) -> Amount:
            return self._below[rank] + shifts[bisect_left(places, self._place(self._order[rank]))]

        ranks = range(len(self._order))
        old = bisect_right(self._below, self._wanted, hi=len(ranks))
        new = bisect_right(ranks, self._wanted, key=now_below)
        below = {
            self._order[rank]: now_below(rank) for rank in ranks[max(0, min(old, new) - 1) : max(old, new)]
        }
        for agent, place in moved.items():
            rank = bisect_left(self._order, place, key=self._place)
            below[agent] = self._below[rank] + shifts[bisect_left(places, place)]
        return {agent: self._traded(agent, self._wanted - amount) for agent, amount in below.items()}

    def _place(self, agent: int, bid: Limit | None = None) -> tuple[Limit, bool, int]:
        """Return the key by which the book orders the agent, at its own bid or at another."""
        is_buyer = agent in self._buyers
        return self._bids[agent] if bid is None else bid, is_buyer, -agent if is_buyer else agent

    def _traded(self, agent: int, left: Amount) -> Amount:
        """Return what the agent trades if the lower bids leave this much of the wanted amount."""
        taken = min(self._amounts[agent], max(0, left))
        return self._amounts[agent] - taken if agent in self._buyers else taken
