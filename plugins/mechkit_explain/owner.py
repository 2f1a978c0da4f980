"""Why an owner of several agents gets its payment."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit import UNBOUNDED, OwnerAward, Prices, Workloads
from mechkit.text import counted, listing, readable, show_work, words_for
from mechkit_explain import offers
from mechkit_explain.common import Explanation


class OwnerExplanation(Explanation):
    """What an owner that sells is told."""

    def of_owner(self, agents: Sequence[int], award: OwnerAward | None) -> Iterator[str]:
        """Explain the joint payment for these agents. `award` is the owner's, if the run priced it."""
        own, without = [self.outcome.awards[agent] for agent in agents], None
        owner, noun = own[0].agent.owner, self.outcome.problem_type.noun
        work = sum(each.paid_workload for each in own)
        bid = Fraction(sum(each.agent.bid * each.paid_workload for each in own))
        held = listing(offers.with_name(each.agent) for each in own)
        yield (
            f"Owner {owner} holds {counted(len(own), noun)}: {held}. "
            f"It gets {show_work(work, f'paid {self.unit}')}, for which it bids {readable(bid)}."
        )
        yield from offers.unused(own)
        if self.pricer:
            price = self.pricer.owner_price(agents)
            award, without = self.pricer.owner_award(owner, agents, price=price), price.workloads
        if award is None:
            yield "It was not priced in this run."
            return
        if award.payment == UNBOUNDED:
            yield "It is a monopolist: it would keep paid work at any bids, so only a reserve can bound its payment."
            yield "Payment: unbounded."
            return
        fixed, words = Fraction(0), words_for(self.outcome)
        if obliged := sum(each.unpaid_workload for each in own):
            paid = words["obliged_unpaid"]
            if self.outcome.pay_obliged:
                fixed += sum(each.unpaid_workload * (each.agent.reserve or 0) for each in own)
                paid = f"comes to {readable(fixed)} at the {words['reserve']}s"
            yield f"Its obliged work, {show_work(obliged, self.unit)}, {paid}. No bid can change that work."
        margin = Fraction(award.payment - fixed - bid)
        if work and without and self.pricer:
            yield self.surplus(self.pricer, agents, margin, without)
            others = sorted(set(range(len(self.outcome.awards))).difference(agents))
            changes = {agent: without[agent] - self.outcome.awards[agent].workload for agent in others}
            yield from self.named(changes, "Taking over", "Dropped with it")
        elif work:
            yield f"Its {self.margin} {readable(abs(margin))}."
        terms = [readable(each) for each in (bid, margin, fixed) if each]
        text = readable(award.payment)
        if len(terms) > 1:
            text = f"{' + '.join(terms).replace('+ -', '- ')} = {text}"
        text = f"Payment: {text}."
        if award.at_reserve:
            text += f" The {words['reserve']} sets {readable(award.at_reserve)} of that."
        yield f"{text} {self.why_truthful}" if work else text
        if getattr(self.outcome.auction.problem, "withdrawing_never_gains", False):
            return
        if sole := [each.agent for each in own if not (each.agent.rivals or each.obliged)]:
            yield (
                f"It may still gain by withdrawing offers that have no rival: {listing(map(offers.with_name, sole))}. "
                "An audit with --by-owner tries that."
            )

    margin = "bids save the buyer"
    why_truthful = (
        "It earns what it saves the buyer, so no other prices for the same offers would earn it more."
    )

    def surplus(self, pricer: Prices, agents: Sequence[int], margin: Fraction, without: Workloads) -> str:
        cost, aside = self.optimum(pricer)
        has_reserves = all(pricer.bidding.terms[agent].limit != UNBOUNDED for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its reserves" if has_reserves else "priced itself out")
        return (
            f"The cheapest solution costs {readable(cost)}{aside}. "
            f"If the owner {withdrawal}, the cheapest would cost "
            f"{readable(cost + margin)}{self.kept(agents, without)}. "
            f"So its {self.margin} {readable(margin)}."
        )

    def unopposed(self, agents: Sequence[int]) -> list[int]:
        return [agent for agent in agents if not self.outcome.awards[agent].agent.rivals]

    def withdrawal(self, agents: Sequence[int], if_unopposed: str) -> str:
        contested = len(agents) - len(self.unopposed(agents))
        if contested == len(agents):
            return "left everything to the runners-up"
        if not contested:
            return if_unopposed
        return f"left {contested} of them to the runners-up, and {if_unopposed} for the rest"

    def optimum(self, pricer: Prices) -> tuple[Fraction, str]:
        bidding = pricer.bidding
        pairs = zip(pricer.workloads_at(self.position), bidding.terms, strict=True)
        total = bidding.bids.cost(workload - terms.unpaid for workload, terms in pairs)
        aside = ", obliged work aside" if any(terms.unpaid for terms in bidding.terms) else ""
        if aside and any(agent.rivals for agent in bidding.auction.agents):
            aside = ", leaving aside the obliged work that has no rival bid"
        if pricer.is_planned:
            aside = f" among those that keep the planned first stage{aside}"
        return total, aside

    def kept(self, agents: Sequence[int], without: Workloads) -> str:
        unopposed = self.unopposed(agents)
        work = sum(without[agent] - self.outcome.awards[agent].obliged for agent in unopposed)
        return f", and it would keep {show_work(work, f'paid {self.unit}')}" if unopposed else ""


class BuyingOwnerExplanation(OwnerExplanation):
    margin = "bids add"
    why_truthful = (
        "It keeps the value that it adds, so no other prices for the same offers would serve it better."
    )

    def surplus(self, pricer: Prices, agents: Sequence[int], margin: Fraction, without: Workloads) -> str:
        (value, aside), bidding = self.optimum(pricer), pricer.bidding
        if any(bidding.bids[buyer] for buyer in bidding.barred):
            aside += ", with some bids that are below their floors counted at those floors"
        has_floors = any(bidding.terms[agent].reserve for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its floors" if has_floors else "bid nothing")
        return (
            f"The most valuable solution is worth {readable(value)}{aside}. "
            f"If the owner {withdrawal}, the best would be worth "
            f"{readable(value + margin)}{self.kept(agents, without)}. "
            f"So its {self.margin} {readable(-margin)}."
        )
