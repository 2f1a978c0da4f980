"""An outcome as the JSON document that `outcome.schema.json` describes."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.awards import Award, OwnerAward
from mechkit.registry.plain_data import if_storable
from mechkit.results.outcome import Outcome
from mechkit.results.views.summary import rounds_of
from mechkit.results.views.tables import own_columns
from mechkit.results.writers.json_text import dumps, with_exact_form

FORMAT = 1


def to_json(outcome: Outcome) -> str:
    document: dict[str, Any] = {"format": FORMAT, "mechanism": outcome.mechanism, "backend": outcome.backend}
    document["ratio"] = None if outcome.ratio is None else str(outcome.ratio)
    document |= with_exact_form("cost", outcome.cost)
    if outcome.selling:
        document["selling"] = True
    if outcome.two_sided:
        document |= {"two_sided": True, **with_exact_form("gains_from_trade", outcome.cost)}
    if outcome.budget_surplus is not None:
        document |= with_exact_form("budget_surplus", outcome.budget_surplus)
    buyer = next((award for award in outcome.awards if award.selling), None)
    if buyer and buyer.bare_curve.start:
        document |= with_exact_form("lowest_bid", buyer.bare_curve.start)
    if outcome.seed is not None:
        document["seed"] = outcome.seed
    for key in ("expected_cost", "expected_total_payment"):
        if (mean := getattr(outcome, key)) is not None:
            document |= with_exact_form(key, mean)
    if outcome.payment_rule:
        document["payment_rule"] = outcome.payment_rule
    if outcome.not_truthful:
        document["not_truthful"] = outcome.not_truthful
    if outcome.total_payment is not None:
        document |= with_exact_form("total_payment", outcome.total_payment)
    if outcome.priced:
        document |= with_exact_form("finite_payment", outcome.finite_payment)
        if any(award.agent.reserve is not None for award in outcome.awards):
            document |= with_exact_form("reserve_payment", outcome.reserve_payment)
        document |= {"obliged_paid": outcome.pay_obliged, "oracles": outcome.oracles}
    if outcome.warnings:
        document["warnings"] = outcome.warnings
    document |= outcome.provenance
    if outcome.owners is not None:
        document["owners"] = list(map(_owner, outcome.owners))
    if outcome.auction.dropped:
        document["dropped"] = [attrs.asdict(each, recurse=False) for each in outcome.auction.dropped]
    document["tour"] = None  # the format demands this key, and the type of a network fills it
    # One by one, since the garbage collector would search a list of all the rows again and again.
    columns = own_columns(outcome)
    document["agents"] = (_agent(outcome, position, columns) for position in range(len(outcome.awards)))
    if outcome.problem_type.name:
        document["problem_type"] = outcome.problem_type.name
    with blaming(outcome.problem_type):
        outcome.problem_type.write_outcome(outcome, document)
    if rounds := rounds_of(outcome):
        document["rounds"] = [each | with_exact_form("clock", each["clock"]) for each in rounds]
        document |= if_storable("solution", outcome.solution)  # a type of problem need not store it
    return dumps(document)


def _owner(award: OwnerAward) -> dict[str, Any]:
    row: dict[str, Any] = {"owner": award.owner}
    for key in ("payment", "bid", "at_reserve"):
        row |= with_exact_form(key, getattr(award, key))
    return row | {"monopolist": award.monopolist, "agents": award.agents}


def _agent(outcome: Outcome, position: int, columns: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    award = outcome.awards[position]
    agent = award.agent
    row: dict[str, Any] = {"id": agent.id}
    for heading, cells in columns.items():
        row[heading] = cells[position]
    if outcome.two_sided:
        row["side"] = agent.side
    row["bid"] = agent.bid
    if agent.reserve is not None:
        row["reserve"] = agent.reserve
    if agent.owner is not None:
        row["owner"] = agent.owner
    if agent.rivals:
        row["rivals"] = [{"owner": offer.owner, "bid": offer.bid} for offer in agent.rivals]
    row["workload"], row["obliged"] = award.workload, award.obliged
    if award.workload.denominator > 1:
        row |= with_exact_form("workload", award.workload)
    if award.obliged.denominator > 1:
        row |= with_exact_form("obliged", award.obliged)
    if award.payment is not None:
        row |= _price(award)
    if agent.attributes and agent.name:
        row["name"] = agent.name
    return row


def _price(award: Award) -> dict[str, Any]:
    curve, row = award.bare_curve if award.workload else None, with_exact_form("payment", award.payment)
    workloads = curve.workloads if curve else (award.workload,)
    row["monopolist"] = award.monopolist
    row["thresholds"] = list(map(str, curve.thresholds)) if curve else ()
    row |= with_exact_form("workloads_above", workloads[1:])
    if award.selling:
        row |= with_exact_form("workload_at_zero", workloads[0])
    if award.expected_payment is not None:
        row |= with_exact_form("expected_payment", award.expected_payment)
    if curve and curve.tolerance:
        row["tolerance"] = str(curve.tolerance)
    if curve and curve.area_error:
        row["area_error"] = str(curve.area_error)
    return row
