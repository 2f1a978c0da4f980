"""Why one agent gets its payment, in plain words."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import attrs

from mechkit.core.amounts import UNBOUNDED, Limit, show
from mechkit.core.composition import allocate
from mechkit.core.curve import Curve
from mechkit.core.payments import Claim, threshold_payment
from mechkit.core.pricer import Pricer
from mechkit.errors import counted
from mechkit.graphs.network import Network
from mechkit.results.settlement import Settlement
from mechkit.results.views.summary import edge_label
from mechkit.results.views.text import printable

_MOST_NAMED = 12


@attrs.frozen
class _Story:
    outcome: Settlement
    pricer: Pricer
    position: int

    def paragraphs(self) -> Iterator[str]:
        award, curve = self.outcome.awards[self.position], self.pricer.curve_from_bid(self.position)
        agent, unit = award.agent, self.unit
        yield f"Agent {self.label(self.position)} bids {show(agent.bid)}, and gets {counted(award.workload, unit)}."
        if award.obliged:
            paid = (
                "is paid at the reserve"
                if self.outcome.pay_obliged
                else "is not paid (--pay-obliged pays it at the reserve)"
            )
            yield f"Its obliged work, {counted(award.obliged, unit)}, {paid}: no bid can change that work."
        if not award.paid_workload:
            yield self.way_to_win(self.pricer.whole_curve(self.position))
        else:
            yield f"Each paid {unit} earns the highest bid at which it would be kept, the other bids being fixed."
            yield from self.thresholds(curve)
        yield self.total(Claim(agent.bid, award.workload, award.obliged, agent.reserve, curve))

    @property
    def unit(self) -> str:
        return "traversal" if self.outcome.tour else "unit"

    def label(self, position: int) -> str:
        agent, problem = self.outcome.awards[position].agent, self.outcome.auction.problem
        details = [agent.name, edge_label(problem, position) if isinstance(problem, Network) else ""]
        return f"{agent.id} ({', '.join(filter(None, details))})" if any(details) else str(agent.id)

    def way_to_win(self, whole: Curve) -> str:
        if not whole.thresholds:
            return "No bid, however low, would win it paid work."
        return f"It has no paid work. It would win some with a bid below {show(whole.thresholds[-1])}."

    def thresholds(self, curve: Curve) -> Iterator[str]:
        award = self.outcome.awards[self.position]
        reserve, marks = award.agent.reserve, [curve.start, *curve.thresholds]
        # Nearer than the grid of the bids, than any other threshold, and yet beyond a search's error.
        gaps = [high - low for low, high in pairwise(marks) if high > low]
        hair = max(min([Fraction(1, self.pricer.bids.denominator), *gaps]) / 4, 2 * curve.tolerance)
        for at, before, after in zip(curve.thresholds, curve.workloads, curve.workloads[1:], strict=False):
            capped = (
                f" That is above its reserve, so {show(reserve)} counts."
                if reserve is not None and at > reserve
                else ""
            )
            yield f"- Above {show(at)} its workload would fall from {before} to {after}.{capped}"
            changes = self.changes(max(at - hair, curve.start), at + hair)
            for heading, sign in (("Taking over", 1), ("Dropped with it", -1)):
                named = [
                    f"{change:+} for {self.label(other)}"
                    for other, change in changes.items()
                    if change * sign > 0
                ]
                if named:
                    yield f"  {heading}:"
                    yield from (f"    {each}" for each in named[:_MOST_NAMED])
                    yield from [f"    and {len(named) - _MOST_NAMED} more"] * (len(named) > _MOST_NAMED)
        if kept := curve.workloads[-1] - award.obliged:
            ceiling = (
                "so only a reserve (--reserve X) can bound its payment"
                if reserve is None
                else f"so its reserve of {show(reserve)} counts"
            )
            yield f"- It is a monopolist: it would keep {counted(kept, f'paid {self.unit}')} at any bid, {ceiling}."

    def changes(self, low: Fraction, high: Fraction) -> dict[int, int]:
        """How the others' workloads differ between two of its bids."""
        pricer = self.pricer
        before, after = (
            allocate(pricer.mechanism, pricer.problem, pricer.bids.replace(self.position, bid)).workloads
            for bid in (low, high)
        )
        changes = {
            agent: now - was for agent, (was, now) in enumerate(zip(before, after, strict=True)) if now != was
        }
        if isinstance(pricer.problem, Network):
            changes = self.without_distant_ties(pricer.problem, changes)
        return {agent: change for agent, change in changes.items() if agent != self.position}

    def without_distant_ties(self, network: Network, changes: dict[int, int]) -> dict[int, int]:
        """Elsewhere the solver may swap one cycle's halves at no cost, which has nothing to do with this agent."""
        part = network.backend.components(network.graph.subgraph(changes))
        home = {edge: part[network.edges[edge].u] for edge in changes}
        costs: Counter[int] = Counter()
        degrees: Counter[int] = Counter()
        for edge, change in changes.items():
            costs[home[edge]] += change * self.pricer.bids.integers[edge]
            degrees.update(network.graph.ends[edge] * abs(change))
        real = {home.get(self.position), *(label for label, cost in costs.items() if cost)}
        real |= {part[vertex] for vertex, degree in degrees.items() if degree % 2}
        near = network.backend.nearest_sources(
            network.graph, [1] * len(network.edges), network.graph.ends[self.position]
        )
        nearest_first = sorted(changes, key=lambda edge: near.distance[network.edges[edge].u])
        return {edge: changes[edge] for edge in nearest_first if home[edge] in real}

    def total(self, claim: Claim) -> str:
        rule, curve = self.pricer.mechanism.payment_rule, claim.curve
        ceiling: Limit = UNBOUNDED if claim.reserve is None else claim.reserve
        levels = [*curve.workloads, claim.obliged]
        ends: list[Limit] = [*curve.thresholds, UNBOUNDED]
        terms = [(levels[at] - levels[at + 1], min(end, ceiling)) for at, end in enumerate(ends)]
        obliged = claim.obliged * self.outcome.pay_obliged
        payment = rule(claim) + (obliged * ceiling if obliged else 0)
        if rule is not threshold_payment:
            return f"This mechanism has a payment rule of its own, which pays {show(payment)}."
        parts = [
            f"{count} x {show(each)}" if count > 1 else show(each)
            for count, each in [*terms, (obliged, ceiling)]
            if count
        ]
        working = (
            f"{' + '.join(parts)} = " if payment != UNBOUNDED and parts and parts != [show(payment)] else ""
        )
        error = f", to within {float(curve.tolerance * claim.paid_workload):.0e}" if curve.tolerance else ""
        why = (
            " Its own bid sets none of these amounts, so no other bid would earn it more."
            if claim.paid_workload and payment != UNBOUNDED
            else ""
        )
        return f"Payment: {working}{show(payment)}{error}.{why}"


def explanation(outcome: Settlement, pricer: Pricer, position: int) -> str:
    lines: list[str] = []
    for paragraph in map(printable, _Story(outcome, pricer, position).paragraphs()):
        lines += [""] * (bool(lines) and not paragraph.startswith(" "))
        indent = "    " if paragraph.startswith(" ") else "  " * paragraph.startswith("-")
        lines += textwrap.wrap(
            paragraph, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )
    return "\n".join(lines)
