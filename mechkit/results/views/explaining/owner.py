"""Why an owner of several agents gets its payment."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit.core.values.amounts import UNBOUNDED, readable
from mechkit.core.values.awards import bid_for_paid_work
from mechkit.core.values.work import show_work
from mechkit.core.values.workloads import Workloads
from mechkit.errors import counted, listing
from mechkit.results.views.explaining import rivals
from mechkit.results.views.explaining.common import Explanation


class OwnerExplanation(Explanation):
    """What an owner that sells is told."""

    def paragraphs(self, agents: Sequence[int]) -> Iterator[str]:
        own = [self.outcome.awards[agent] for agent in agents]
        price = self.pricer.owner_price(agents)
        award = self.pricer.owner_award(own[0].agent.owner, agents, price=price)
        noun = self.outcome.problem_type.noun
        work, bid = (
            sum(each.paid_workload for each in own),
            sum(bid_for_paid_work(each, False) for each in own),
        )
        held = listing(rivals.with_name(each.agent) for each in own)
        yield (
            f"Owner {award.owner} holds {counted(len(own), noun)}: {held}. "
            f"It gets {show_work(work, f'paid {self.unit}')}, for which it bids {readable(bid)}."
        )
        if award.payment == UNBOUNDED:
            yield "It is a monopolist: it would keep paid work at any bids, so only a reserve can bound its payment."
            yield "Payment: unbounded."
            return
        fixed, words = award.payment - price.payment, self.terms.side.words
        if obliged := sum(each.unpaid_workload for each in own):
            paid = words.obliged_unpaid
            if self.outcome.pay_obliged:
                paid = f"comes to {readable(fixed)} at the {words.reserve}s"
            yield f"Its obliged work, {show_work(obliged, self.unit)}, {paid}. No bid can change that work."
        margin, without = Fraction(price.payment - bid), price.workloads
        if work and without:
            yield self.surplus(agents, margin, without)
            others = sorted(set(range(len(self.outcome.awards))).difference(agents))
            changes = {agent: without[agent] - self.outcome.awards[agent].workload for agent in others}
            yield from self.named(self.among_the_eligible(changes), "Taking over", "Dropped with it")
        terms = [readable(each) for each in (bid, margin, fixed) if each]
        payment = readable(award.payment)
        if len(terms) > 1:
            payment = f"{' + '.join(terms).replace('+ -', '- ')} = {payment}"
        yield f"Payment: {payment}. {self.why_truthful}" if work else f"Payment: {payment}."
        if getattr(self.outcome.auction.problem, "withdrawing_never_gains", False):
            return
        if sole := [each.agent for each in own if not (each.agent.rivals or each.obliged)]:
            yield (
                f"It may still gain by withdrawing offers that have no rival: {listing(map(rivals.with_name, sole))}. "
                "An audit with --by-owner tries that."
            )

    why_truthful = (
        "It earns what it saves the buyer, so no other prices for the same offers would earn it more."
    )

    def surplus(self, agents: Sequence[int], margin: Fraction, without: Workloads) -> str:
        cost, aside = self.optimum()
        has_reserves = all(self.pricer.bidding.terms[agent].limit != UNBOUNDED for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its reserves" if has_reserves else "priced itself out")
        return (
            f"The cheapest solution costs {readable(cost)}{aside}. "
            f"If the owner {withdrawal}, the cheapest would cost "
            f"{readable(cost + margin)}{self.kept(agents, without)}. "
            f"So its bids save the buyer {readable(margin)}."
        )

    def unopposed(self, agents: Sequence[int]) -> list[int]:
        return [agent for agent in agents if self.pricer.bidding.terms[agent].runner_up is None]

    def withdrawal(self, agents: Sequence[int], if_unopposed: str) -> str:
        contested = len(agents) - len(self.unopposed(agents))
        if contested == len(agents):
            return "left everything to the runners-up"
        if not contested:
            return if_unopposed
        return f"left {contested} of them to the runners-up, and {if_unopposed} for the rest"

    def optimum(self) -> tuple[Fraction, str]:
        bidding = self.pricer.bidding
        pairs = zip(self.pricer.workloads_at(self.position), bidding.terms, strict=True)
        total = bidding.bids.cost(workload - terms.unpaid for workload, terms in pairs)
        aside = ", obliged work aside" if any(terms.unpaid for terms in bidding.terms) else ""
        if aside and any(agent.rivals for agent in bidding.auction.agents):
            aside = ", leaving aside the obliged work that has no rival bid"
        if self.pricer.is_planned:
            aside = f" among those that keep the planned first stage{aside}"
        return total, aside

    def kept(self, agents: Sequence[int], without: Workloads) -> str:
        unopposed = self.unopposed(agents)
        work = sum(without[agent] - self.outcome.awards[agent].obliged for agent in unopposed)
        return f", and it would keep {show_work(work, f'paid {self.unit}')}" if unopposed else ""


class BuyingOwnerExplanation(OwnerExplanation):
    why_truthful = (
        "It keeps the value that it adds, so no other prices for the same offers would serve it better."
    )

    def surplus(self, agents: Sequence[int], margin: Fraction, without: Workloads) -> str:
        (value, aside), bidding = self.optimum(), self.pricer.bidding
        if any(bidding.bids[buyer] for buyer in bidding.barred):
            aside += ", with some bids that are below their floors counted at those floors"
        has_floors = any(bidding.terms[agent].reserve for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its floors" if has_floors else "bid nothing")
        return (
            f"The most valuable solution is worth {readable(value)}{aside}. "
            f"If the owner {withdrawal}, the best would be worth "
            f"{readable(value + margin)}{self.kept(agents, without)}. "
            f"So its bids add {readable(-margin)}."
        )
