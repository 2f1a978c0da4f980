"""An outcome as the JSON document that `outcome.schema.json` describes."""

from itertools import zip_longest
from typing import Any

from mechkit.graphs.network import Network
from mechkit.results.awards import OwnerAward
from mechkit.results.settlement import Settlement
from mechkit.results.writers.json_text import dumps, with_exact_form

FORMAT = 1


def to_json(outcome: Settlement) -> str:
    document: dict[str, Any] = {"format": FORMAT, "mechanism": outcome.mechanism, "backend": outcome.backend}
    document["ratio"] = None if outcome.ratio is None else str(outcome.ratio)
    document["cost"] = outcome.cost
    if outcome.selling:
        document["selling"] = True
    if outcome.seed is not None:
        document["seed"] = outcome.seed
    for key in ("expected_cost", "expected_total_payment"):
        if (mean := getattr(outcome, key)) is not None:
            document |= with_exact_form(key, mean)
    if outcome.not_truthful:
        document["not_truthful"] = outcome.not_truthful
    if outcome.total_payment is not None:
        document |= with_exact_form("total_payment", outcome.total_payment)
    if outcome.priced:
        document |= with_exact_form("finite_payment", outcome.finite_payment)
        if any(award.agent.reserve is not None for award in outcome.awards):
            document |= with_exact_form("reserve_payment", outcome.reserve_payment)
        document |= {"obliged_paid": outcome.pay_obliged, "oracles": outcome.oracles}
    if outcome.owners is not None:
        document["owners"] = list(map(_owner, outcome.owners))
    document["tour"] = outcome.tour and {"nodes": outcome.tour.nodes, "edges": outcome.tour.edges}
    document["agents"] = [_agent(outcome, position) for position in range(len(outcome.awards))]
    if isinstance(network := outcome.auction.problem, Network):
        places = zip_longest(network.vertices, network.coordinates)
        document |= network.named_stops()
        document["geographic"] = network.geographic
        document["vertices"] = [{"id": name} | ({"at": point} if point else {}) for name, point in places]
    return dumps(document)


def _owner(award: OwnerAward) -> dict[str, Any]:
    row: dict[str, Any] = {"owner": award.owner}
    for key in ("payment", "bid", "at_reserve"):
        row |= with_exact_form(key, getattr(award, key))
    return row | {"monopolist": award.monopolist, "agents": award.agents}


def _agent(outcome: Settlement, position: int) -> dict[str, Any]:
    award, problem = outcome.awards[position], outcome.auction.problem
    row: dict[str, Any] = {"id": award.agent.id}
    if isinstance(problem, Network):
        edge = problem.edges[position]
        row |= {"u": problem.vertices[edge.u], "v": problem.vertices[edge.v]}
        row |= {"directed": edge.directed, "required": edge.required}
    row["bid"] = award.agent.bid
    row |= {key: value for key in ("reserve", "owner") if (value := getattr(award.agent, key)) is not None}
    row |= {"workload": award.workload, "obliged": award.obliged}
    if award.payment is not None:
        curve = award._bare_curve
        row |= with_exact_form("payment", award.payment)
        row["monopolist"] = award.monopolist
        row["thresholds"] = [str(threshold) for threshold in curve.thresholds]
        row["workloads_above"] = curve.workloads[1:]
        if award.selling:
            row["workload_at_zero"] = curve.workloads[0]
        if award.expected_payment is not None:
            row |= with_exact_form("expected_payment", award.expected_payment)
        if curve.tolerance:
            row["tolerance"] = str(curve.tolerance)
    if award.agent.name:
        row["name"] = award.agent.name
    if isinstance(problem, Network) and problem.shapes and problem.shapes[position]:
        row["shape"] = problem.shapes[position]
    return row
