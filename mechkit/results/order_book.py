"""A two-sided outcome's orders, as pictures of supply and demand show them."""

from mechkit.core.values.work import Work, exact_work
from mechkit.results.outcome import Outcome


def order_book(outcome: Outcome, side: str) -> list[tuple[int, Work]]:
    """Return one side's agents by position, best bid first, each with the quantity that it would trade.

    That is its cell in the column `quantity` if the problem has one. Otherwise it is its workload, and at least 1.
    """
    problem, awards = outcome.auction.problem, outcome.awards
    quantities = problem.get("quantity") if isinstance(problem, dict) else None
    own = [at for at, award in enumerate(awards) if award.agent.side == side]
    own.sort(key=lambda at: (awards[at].agent.bid * (-1 if side == "buy" else 1), not awards[at].workload))
    stated = {at: None if quantities is None else exact_work(quantities[at]) for at in own}
    return [(at, max(awards[at].workload, 1) if size is None else size) for at, size in stated.items()]
