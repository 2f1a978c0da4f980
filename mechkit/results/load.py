"""`load`: an outcome back from the JSON that `outcome.schema.json` describes."""

import json
import os
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs

from mechkit.core.values.amounts import UNBOUNDED, Limit, as_ratio
from mechkit.core.values.auction import Agent, DroppedOffer
from mechkit.core.values.awards import Award, OwnerAward
from mechkit.core.values.curve import Curve
from mechkit.core.values.domain import Domain
from mechkit.core.values.side import BUYING, SELLING, Side
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work, exact_work
from mechkit.errors import InputError, notice
from mechkit.readers.files import naming, read_text
from mechkit.readers.limits import stored_number
from mechkit.registry.known_types import Unregistered, type_named
from mechkit.registry.plain_data import MALFORMED, decoded
from mechkit.registry.problem_type import ProblemType
from mechkit.results.outcome import Outcome
from mechkit.results.writers.outcome_json import FORMAT


class _Digits(str):
    """A number with a point, kept as text until it is known to be an amount or a name."""


def load(path: str | os.PathLike[str]) -> Outcome:
    """Open the JSON that `--json`, `--output` or `Outcome.save` wrote.

    Returns an `Outcome`, whose curves hold only the bids that the payments depend on. Raises `InputError` if the file
    is no outcome, or is damaged.

    Examples:
        >>> import mechkit
        >>> mechkit.run("second-price", {"north": 10, "south": 7}).save("outcome.json")
        >>> load("outcome.json").total_payment
        Fraction(7, 1)
    """
    with naming(path):
        try:
            document = json.loads(read_text(Path(path)), parse_float=_Digits)
            if document["format"] != FORMAT:
                raise InputError(f"format {document['format']!r} is not one that this mechkit reads")
            outcome = _outcome(document)
            is_whole = outcome.cost == _payment(document, "cost") and (
                not outcome.priced or outcome.finite_payment == _payment(document, "finite_payment")
            )
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"it is no outcome of mechkit: {error} is missing") from None
        except (*MALFORMED, AttributeError, IndexError) as error:
            raise InputError(f"it is cut short, damaged or no outcome of mechkit: {error}") from None
        if not is_whole:
            raise InputError("its totals do not match its agents, so it has been changed")
    return outcome


def _outcome(document: dict[str, Any]) -> Outcome:
    rows, side = document["agents"], SELLING if document.get("selling") else BUYING
    agents = [
        Agent(
            _name(row["id"]),
            row["bid"],
            row.get("reserve"),
            _name(row.get("owner")),
            attributes={"name": row.get("name")},
            side=row["side"] if document.get("two_sided") else None,
            rivals={_name(offer["owner"]): offer["bid"] for offer in row.get("rivals", ())},
        )
        for row in rows
    ]
    lowest = Fraction(_payment(document, "lowest_bid")) if "lowest_bid" in document else Fraction(0)
    problem_type, domain = _type_of(document), Domain(lowest)
    auction, solution = problem_type.read_outcome(_with_floats(document), agents)
    if solution is None and "rounds" in document:
        solution = decoded(_with_floats(document), "solution")
    for key in ("problem", "solution"):
        if kind := document.get(f"{key}_not_stored"):
            notice(
                f"the {key} is not in this file, since a {kind} is no plain data and no problem type stores it"
            )
    return Outcome(
        mechanism=str(document["mechanism"]),
        backend=document["backend"],
        ratio=as_ratio(document["ratio"]),
        auction=attrs.evolve(auction, dropped=tuple(map(_dropped, document.get("dropped", ())))),
        awards=tuple(
            _award(agent, row, side.of(agent), domain) for agent, row in zip(agents, rows, strict=True)
        ),
        solution=solution,
        payment_rule=document.get("payment_rule", ""),
        provenance={key: document[key] for key in ("version", "terms", "inputs") if key in document},
        warnings=tuple(map(str, document.get("warnings", ()))),
        problem_type=problem_type,
        oracles=tuple(document.get("oracles", ())),
        pay_obliged=document.get("obliged_paid", False),
        not_truthful=document.get("not_truthful", ""),
        selling=side.selling,
        two_sided=bool(document.get("two_sided")),
        seed=document.get("seed"),
        expected_cost=Fraction(_payment(document, "expected_cost")) if "expected_cost" in document else None,
        owners=tuple(_owner(row, side) for row in document["owners"]) if "owners" in document else None,
    )


def _type_of(document: dict[str, Any]) -> ProblemType:
    if "problem_type" in document:
        return type_named(document["problem_type"])
    # The format marks a network by its agents' ends alone.
    return type_named("network") if "u" in document["agents"][0] else Unregistered(object)


def _with_floats(value: Any) -> Any:
    """Return the data as `json.load` gives it. Only amounts need all their digits."""
    if isinstance(value, dict):
        return {key: _with_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_floats, value))
    return float(value) if isinstance(value, _Digits) else value


def _award(agent: Agent, row: dict[str, Any], side: Side, domain: Domain) -> Award:
    workload, obliged = _work(row, "workload"), _work(row, "obliged")
    terms = Terms(side, agent.reserve, agent.rivals[0].bid if agent.rivals else None, obliged, domain)
    if "payment" not in row:
        return Award(agent, workload, obliged, selling=side.selling, terms=terms)
    above = [
        exact_work(stored_number(each)) for each in row.get("workloads_above_exact", row["workloads_above"])
    ]
    steps = list(zip(map(stored_number, row["thresholds"]), above, strict=True))
    start, first = (domain.low, _work(row, "workload_at_zero")) if side.selling else (agent.bid, workload)
    tolerance = stored_number(row.get("tolerance", 0))
    curve = Curve(start, tuple(at for at, _ in steps), (first, *(after for _, after in steps)), tolerance)
    curve = attrs.evolve(curve, area_error=stored_number(row.get("area_error", 0)))
    return Award(
        agent,
        workload,
        obliged,
        _payment(row, "payment"),
        curve if workload > (0 if agent.rivals else obliged) else None,
        selling=side.selling,
        terms=terms,
        expected_payment=_payment(row, "expected_payment") if "expected_payment" in row else None,
    )


def _dropped(row: dict[str, Any]) -> DroppedOffer:
    bid, reserve = (None if row[key] is None else stored_number(row[key]) for key in ("bid", "reserve"))
    return DroppedOffer(_name(row["id"]), str(row["name"]), _name(row["owner"]), bid, reserve)


def _owner(row: dict[str, Any], side: Side) -> OwnerAward:
    bid, at_reserve = (Fraction(_payment(row, key)) for key in ("bid", "at_reserve"))
    return OwnerAward(
        _name(row["owner"]), _name(row["agents"]), bid, _payment(row, "payment"), at_reserve, side=side
    )


def _payment(row: dict[str, Any], key: str) -> Limit:
    return UNBOUNDED if row[key] is None else stored_number(row.get(f"{key}_exact", row[key]))


def _work(row: dict[str, Any], key: str) -> Work:
    return exact_work(Fraction(_payment(row, key)))


def _name(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_name, value))
    return float(value) if isinstance(value, _Digits) else value
