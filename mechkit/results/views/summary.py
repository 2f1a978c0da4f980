"""The short summary that `mechkit run` prints."""

from collections.abc import Iterator

from mechkit.core.amounts import UNBOUNDED, show
from mechkit.errors import counted
from mechkit.graphs.network import Network
from mechkit.results.settlement import Settlement
from mechkit.results.views.text import printable, table

_LARGEST = 5
_STOPS = 12


def summary(outcome: Settlement) -> str:
    rows = largest_payments(outcome)
    largest = ["Largest payments", *table(rows, range(len(rows[0]))[-3:], "  ")] if len(rows) > 1 else []
    blocks = [table(facts(outcome)), largest, list(remarks(outcome))]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def facts(outcome: Settlement) -> Iterator[tuple[str, str]]:
    problem = outcome.auction.problem
    yield "Mechanism", outcome.mechanism + (f" (on {outcome.backend})" if outcome.backend else "")
    if isinstance(problem, Network):
        vertices = counted(len(problem.vertices), "vertex", "vertices")
        yield "Network", f"{vertices}, {counted(len(problem.edges), 'edge')}"
    if outcome.tour:
        stops = [str(node) for node in outcome.tour.nodes]
        route = " > ".join(stops if len(stops) <= _STOPS else [*stops[:5], "...", stops[-1]])
        yield "Tour", f"{counted(len(outcome.tour.edges), 'step')}: {route}"
    yield "Cost", show(outcome.cost)
    bound = "1: the cost is optimal" if outcome.ratio == 1 else f"{outcome.ratio} of the optimum at most"
    yield "Proven ratio", "none" if outcome.ratio is None else bound
    yield from _payment_facts(outcome)


def _payment_facts(outcome: Settlement) -> Iterator[tuple[str, str]]:
    if not outcome.payments:
        yield "Payments", "none: this algorithm is not truthful" if outcome.not_truthful else "not computed"
        return
    finite, unbounded = outcome.finite_payment, UNBOUNDED in outcome.payments.values()
    paid = counted(sum(0 < payment < UNBOUNDED for payment in outcome.payments.values()), "agent")
    text = f"{'unbounded; the finite ones come to ' if unbounded else ''}{show(finite)}, to {paid}"
    if outcome.total_payment is None:
        text += f" (only {len(outcome.payments):,} of {len(outcome.awards):,} were priced)"
    yield "Payments", text
    bids = finite - outcome.overpayment
    share = f" ({float(outcome.overpayment / bids):.1%})" if bids else ""
    yield "Overpayment", f"{show(outcome.overpayment)}{share} above the {show(bids)} bid for that work"
    monopolists = [str(agent) for agent in outcome.monopolists]
    named = ", ".join(monopolists[:_LARGEST]) + (", ..." if len(monopolists) > _LARGEST else "")
    text = f"{counted(len(monopolists), 'agent')}: {named}" if monopolists else "none"
    yield "Monopolists", text + (" (of those priced)" if outcome.total_payment is None else "")


def largest_payments(outcome: Settlement) -> list[list[str]]:
    """A row of headings, and the largest finite payments."""
    problem = outcome.auction.problem
    paid = [
        (award.payment, at)
        for at, award in enumerate(outcome.awards)
        if award.payment and award.payment != UNBOUNDED
    ]
    rows = [["agent", "edge", "bid", "workload", "payment"]]
    for payment, at in sorted(paid, key=lambda pair: -pair[0])[:_LARGEST]:
        award = outcome.awards[at]
        edge = (award.agent.name or edge_label(problem, at)) if isinstance(problem, Network) else ""
        rows.append([str(award.agent.id), edge, show(award.agent.bid), str(award.workload), show(payment)])
    return rows if isinstance(problem, Network) else [row[:1] + row[2:] for row in rows]


def edge_label(network: Network, index: int) -> str:
    edge = network.edges[index]
    return f"{network.vertices[edge.u]} {'->' if edge.directed else '-'} {network.vertices[edge.v]}"


def remarks(outcome: Settlement) -> Iterator[str]:
    if outcome.not_truthful:
        yield f"No payments: {printable(outcome.not_truthful)}."
    if not outcome.payments:
        return
    if UNBOUNDED in outcome.payments.values():
        yield "A monopolist wins at any bid. To bound its payment, set a ceiling on bids with --reserve X."
    if obliged := sum(bool(award.obliged) for award in outcome.awards):
        work = f"The obliged first traversal of {counted(obliged, 'edge')}"
        if not isinstance(outcome.auction.problem, Network):
            work = f"The obliged work of {counted(obliged, 'agent')}"
        yield f"{work} is " + (
            "paid at the reserve."
            if outcome.pay_obliged
            else "not paid; --pay-obliged pays it at the reserve."
        )
    if error := max(award.payment_error for award in outcome.awards):
        yield f"Thresholds were found by search: each payment is within {float(error):.0e} of the exact one."
