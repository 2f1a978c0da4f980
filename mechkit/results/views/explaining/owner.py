"""Why an owner of several agents gets its payment."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit.core.payments.formula import obliged_payment
from mechkit.core.payments.owners import OwnerPrice, price_owner
from mechkit.core.values.amounts import UNBOUNDED, readable
from mechkit.core.values.work import show_work
from mechkit.errors import counted, listing
from mechkit.graphs.network import Network
from mechkit.results.views.explaining.story import Story


class OwnerStory(Story):
    """What an owner that sells is told."""

    def paragraphs(self, agents: Sequence[int]) -> Iterator[str]:
        own, price = [self.outcome.awards[agent] for agent in agents], price_owner(self.pricer, agents)
        noun = "edge" if isinstance(self.outcome.auction.problem, Network) else "agent"
        work, ids = sum(each.paid_workload for each in own), listing(each.agent.id for each in own)
        yield (
            f"Owner {own[0].agent.owner} holds {counted(len(own), noun)} ({ids}). "
            f"It gets {show_work(work, f'paid {self.unit}')}, for which it bids {readable(price.bid)}."
        )
        fixed, words = Fraction(0), self.outcome._side.words
        if obliged := sum(each._unpaid for each in own):
            paid = words.obliged_unpaid
            if self.outcome.pay_obliged:
                fixed += sum(obliged_payment(each._unpaid, each.agent.reserve) for each in own)
                paid = f"comes to {readable(fixed)} at the {words.reserve}s"
            yield f"Its obliged work, {show_work(obliged, self.unit)}, {paid}. No bid can change that work."
        if price.payment == UNBOUNDED:
            yield "It is a monopolist: it would keep paid work at any bids, so only a reserve can bound its payment."
            yield "Payment: unbounded."
            return
        if work:
            yield self.surplus(agents, price)
            others = sorted(set(range(len(self.outcome.awards))).difference(agents))
            changes = {
                agent: price.kept[agent] - self.outcome.awards[agent].paid_workload for agent in others
            }
            yield from self.named(self.among_the_eligible(changes), "Taking over", "Dropped with it")
        terms = [readable(each) for each in (price.bid, price.payment - price.bid, fixed) if each]
        payment = readable(price.payment + fixed)
        if len(terms) > 1:
            payment = f"{' + '.join(terms).replace('+ -', '- ')} = {payment}"
        yield f"Payment: {payment}. {self.why_truthful}" if work else f"Payment: {payment}."

    why_truthful = "It earns what it saves the buyer, so no other bids would earn it more."

    def surplus(self, agents: Sequence[int], price: OwnerPrice) -> str:
        surplus, (cost, aside) = price.payment - price.bid, self.optimum()
        has_reserves = all(self.pricer.limits[agent] is not None for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its reserves" if has_reserves else "priced itself out")
        return (
            f"The cheapest solution costs {readable(cost)}{aside}. "
            f"If the owner {withdrawal}, the cheapest would cost "
            f"{readable(cost + surplus)}{self.kept(agents, price)}. "
            f"So its bids save the buyer {readable(surplus)}."
        )

    def withdrawal(self, agents: Sequence[int], unopposed: str) -> str:
        contested = sum(agent in self.pricer.runners_up for agent in agents)
        if contested == len(agents):
            return "left everything to the runners-up"
        if not contested:
            return unopposed
        return f"left {contested} of them to the runners-up, and {unopposed} for the rest"

    def optimum(self) -> tuple[Fraction, str]:
        total = self.pricer.bids.cost(each.paid_workload for each in self.outcome.awards)
        aside = ", obliged work aside" if any(self.pricer.unpaid) else ""
        if aside and self.pricer.runners_up:
            aside = ", leaving aside the obliged work that has no rival bid"
        return (
            total,
            f" among those that keep the planned first stage{aside}"
            if self.pricer.rule.first._plan
            else aside,
        )

    def kept(self, agents: Sequence[int], price: OwnerPrice) -> str:
        unopposed = [agent for agent in agents if agent not in self.pricer.runners_up]
        work = show_work(sum(price.kept[agent] for agent in unopposed), f"paid {self.unit}")
        return f", and it would keep {work}" if unopposed else ""


class BuyingOwnerStory(OwnerStory):
    why_truthful = "It keeps the value that it adds, so no other bids would serve it better."

    def surplus(self, agents: Sequence[int], price: OwnerPrice) -> str:
        surplus, (value, aside) = price.bid - price.payment, self.optimum()
        has_floors = any(self.outcome.awards[agent].agent.reserve for agent in agents)
        withdrawal = self.withdrawal(agents, "bid its floors" if has_floors else "bid nothing")
        return (
            f"The most valuable solution is worth {readable(value)}{aside}. "
            f"If the owner {withdrawal}, the best would be worth "
            f"{readable(value - surplus)}{self.kept(agents, price)}. "
            f"So its bids add {readable(surplus)}."
        )
