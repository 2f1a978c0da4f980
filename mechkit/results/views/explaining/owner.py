"""Why an owner of several agents gets its payment."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit.core.payments.owners import OwnerPrice, price_owner
from mechkit.core.values.amounts import UNBOUNDED, show
from mechkit.errors import counted, listing
from mechkit.results.views.explaining.story import Story

_UNPAID = "is not paid (--pay-obliged pays it at the reserve)"


class OwnerStory(Story):
    def paragraphs(self, agents: Sequence[int]) -> Iterator[str]:
        own, price = [self.outcome.awards[agent] for agent in agents], price_owner(self.pricer, agents)
        work, ids = sum(each.paid_workload for each in own), listing(each.agent.id for each in own)
        yield (
            f"Owner {own[0].agent.owner} holds {counted(len(own), 'agent')} ({ids}). "
            f"It gets {counted(work, f'paid {self.unit}')}, for which it bids {show(price.bid)}."
        )
        fixed = Fraction(
            sum((each.agent.reserve or 0) * each.obliged for each in own if self.outcome.pay_obliged)
        )
        if obliged := sum(each.obliged for each in own):
            paid = f"earns {show(fixed)} at the reserves" if self.outcome.pay_obliged else _UNPAID
            yield f"Its obliged work, {counted(obliged, self.unit)}, {paid}. No bid can change that work."
        if price.payment == UNBOUNDED:
            yield "It is a monopolist: it would keep paid work at any bids, so only a reserve can bound its payment."
            yield "Payment: unbounded."
            return
        if work:
            yield from self.saving(agents, price)
        terms = [show(each) for each in (price.bid, price.payment - price.bid, fixed) if each]
        working = f"{' + '.join(terms)} = " * (len(terms) > 1)
        why = " It earns what it saves the buyer, so no other bids would earn it more." * bool(work)
        yield f"Payment: {working}{show(price.payment + fixed)}.{why}"

    def saving(self, agents: Sequence[int], price: OwnerPrice) -> Iterator[str]:
        awards, own = self.outcome.awards, set(agents)
        surplus, cost = (
            price.payment - price.bid,
            self.pricer.bids.cost(each.paid_workload for each in awards),
        )
        has_reserves = all(awards[agent].agent.reserve is not None for agent in agents)
        kept = counted(sum(price.kept[agent] for agent in agents), f"paid {self.unit}")
        yield (
            f"The cheapest solution costs {show(cost)}{', obliged work aside' * any(self.pricer.obliged)}. "
            f"If the owner {'bid its reserves' if has_reserves else 'priced itself out'}, the cheapest would cost "
            f"{show(cost + surplus)}, and it would keep {kept}. So its bids save the buyer {show(surplus)}."
        )
        others = (agent for agent in range(len(awards)) if agent not in own)
        changes = {agent: price.kept[agent] - awards[agent].paid_workload for agent in others}
        yield from self.named(changes, "Taking over", "Dropped with it")
