"""An outcome as rows: one for each agent, or one for each owner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mechkit.core.stages.blame import blaming
from mechkit.core.values.amounts import show
from mechkit.core.values.side import market_of
from mechkit.errors import ContractError
from mechkit.extras import optional

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome

Record = dict[str, Any]


_OWN_KEYS = """id name owner bid runner_up runner_up_bid rivals reserve workload obliged payment expected_payment
owner_payment overpayment surplus monopolist thresholds tolerance area_error workloads_above workload_at_zero"""


def own_columns(outcome: Outcome) -> Mapping[str, Sequence[Any]]:
    """Return the columns that the problem's type lists beside each agent."""
    with blaming(outcome.problem_type):
        columns = outcome.problem_type.columns(outcome.auction.problem)
        for heading, cells in columns.items():
            if heading.removesuffix("_exact") in _OWN_KEYS.split():
                raise ContractError(
                    f"the outputs have a column {heading!r} already, so give its own another name"
                )
            if len(cells) != len(outcome.awards):
                raise ContractError(f"its column {heading!r} must have a cell for each agent")
    return columns


def payment_records(outcome: Outcome) -> list[Record]:
    """Return a record for each agent. Amounts are exact. Columns that no agent fills are left out.

    An owner's payment stands in the first of its rows alone, so that the column adds up to the total.
    """
    columns, side, records = own_columns(outcome), market_of(outcome), []
    by_first_agent = {each.agents[0]: each.payment for each in outcome.owners or () if each.agents}
    for position, award in enumerate(outcome.awards):
        agent, record = award.agent, dict[str, Any](id=award.agent.id)
        record |= {heading: cells[position] for heading, cells in columns.items()}
        if outcome.two_sided:
            record["side"] = agent.side
        record |= {
            "name": agent.name or None,
            "owner": agent.owner,
            "bid": agent.bid,
            "runner_up": agent.rivals[0].owner if agent.rivals else None,
            "runner_up_bid": agent.rivals[0].bid if agent.rivals else None,
            "reserve": agent.reserve,
        }
        record |= {"workload": award.workload, "obliged": award.obliged, "payment": award.payment}
        record |= {
            "expected_payment": award.expected_payment,
            "owner_payment": by_first_agent.get(agent.id),
        }
        is_priced = award.payment is not None
        record[side.words.surplus] = outcome.surpluses[agent.id] if is_priced else None
        record["monopolist"] = award.monopolist if side.has_monopolists or outcome.two_sided else None
        record["thresholds"] = None
        if is_priced and not award.bare_curve.area_error:
            record["thresholds"] = " ".join(map(show, award.bare_curve.thresholds))
        records.append(record)
    used = [key for key in records[0] if any(record[key] is not None for record in records)]
    return [{key: record[key] for key in used} for record in records]


def owner_records(outcome: Outcome) -> list[Record]:
    words = market_of(outcome).words
    return [
        {
            "owner": each.owner,
            "agents": len(each.agents),
            "bid": each.bid,
            "payment": each.payment,
            words.surplus: each.surplus,
            f"set by the {words.reserve}": None if each.monopolist else each.at_reserve,
        }
        for each in outcome.owners or ()
    ]


def as_rows(records: list[Record]) -> list[Sequence[Any]]:
    """Return records with the same keys as a row of headings, and then a row for each."""
    return [list(records[0]), *(list(record.values()) for record in records)]


def float_records(outcome: Outcome) -> list[Record]:
    """Return the records for libraries that compute in floats, with the exact payment beside them as text."""
    records = payment_records(outcome)
    for record in records:
        if "payment" in record:
            record["payment_exact"] = None if record["payment"] is None else str(record["payment"])
        record.update({key: float(value) for key, value in record.items() if isinstance(value, Fraction)})
    return records


def to_pandas(outcome: Outcome) -> Any:
    return optional("pandas", "pandas", "to_pandas").DataFrame(float_records(outcome))
