"""One HTML page that holds everything it needs. Users' text reaches it as data alone, never as markup."""

import json
from importlib import resources
from string import Template
from typing import Any

import attrs
import numpy as np

from mechkit.core.values.amounts import UNBOUNDED, Limit, readable
from mechkit.core.values.awards import Award
from mechkit.core.values.side import side_of
from mechkit.core.values.work import Work
from mechkit.graphs.network import Network
from mechkit.results.pictures.layout import drawn_courses, has_coordinates
from mechkit.results.settlement import Settlement
from mechkit.results.views.summary import facts, remarks
from mechkit.results.views.tables import owner_records

_SCRIPTS = ("map.js", "chart.js", "curve.js", "table.js", "owners.js", "page.js", "touring.js")
_EXTENT = 100_000


def to_html(outcome: Settlement) -> str:
    files = resources.files(__name__)
    data = json.dumps(_data(outcome), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    script = "\n".join((files / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    page = Template((files / "page.html").read_text(encoding="utf-8"))
    return page.substitute(style=(files / "style.css").read_text(encoding="utf-8"), script=script, data=data)


def _data(outcome: Settlement) -> dict[str, Any]:
    data = _figures(outcome)
    if isinstance(outcome.auction.problem, Network):
        _add_the_map(data, outcome, outcome.auction.problem)
    return data


def _add_the_map(data: dict[str, Any], outcome: Settlement, network: Network) -> None:
    lines = drawn_courses(outcome.auction)
    points = np.array([point for line in lines for point in line])
    corner, scale = points.min(axis=0), _EXTENT / (np.ptp(points, axis=0).max() or 1)
    for row, edge, line in zip(data["edges"], network.edges, lines, strict=True):
        row |= {
            "u": str(network.vertices[edge.u]),
            "v": str(network.vertices[edge.v]),
            "directed": edge.directed,
        }
        row["line"] = ((np.array(line) - corner) * scale).round().astype(int).tolist()
    for edge_id, here in zip(outcome.tour.edges, outcome.tour.nodes, strict=False) if outcome.tour else ():
        position = outcome.auction.position(edge_id)
        data["tour"].append([position, network.vertices[network.edges[position].u] == here])
    if not has_coordinates(network):
        data["notes"].append(
            "The input has no coordinates for some or all vertices, so the map is a computed layout."
        )
    if any("osmid" in award.agent.attributes for award in outcome.awards):
        data["notes"].append("Map data © OpenStreetMap contributors, under the Open Database Licence.")


def _figures(outcome: Settlement) -> dict[str, Any]:
    return {
        "mechanism": outcome.mechanism,
        "facts": list(facts(outcome)),
        "notes": list(remarks(outcome)),
        "words": attrs.asdict(side_of(outcome).words),
        "winsBelow": side_of(outcome).wins_below,
        "owners": [
            [str(owner), agents, *map(_amount, amounts)]
            for owner, agents, *amounts in (record.values() for record in owner_records(outcome))
        ],
        "edges": [_agent(outcome, award) for award in outcome.awards],
        "tour": [],
    }


def _agent(outcome: Settlement, award: Award) -> dict[str, Any]:
    agent, curve = award.agent, None if award.payment is None else award.bare_curve
    return {
        "id": str(agent.id),
        "name": agent.name,
        "owner": "" if agent.owner is None else str(agent.owner),
        "u": "",
        "v": "",
        "bid": _amount(agent.bid),
        "rivals": [[str(offer.owner), readable(offer.bid)] for offer in agent.rivals],
        "reserve": _amount(agent.reserve),
        "workload": _work(award.workload),
        "obliged": _work(award.obliged),
        "floor": 0 if outcome.pay_obliged else _work(award.unpaid_workload),
        "payment": _amount(award.payment),
        "overpayment": _amount(outcome.surpluses[agent.id] if curve else None),
        "monopolist": award.monopolist,
        "lowest": curve and _work(curve.workloads[0]),
        "smooth": bool(curve and curve.area_error),
        "steps": curve
        and [
            [_amount(at), _work(after)]
            for at, after in zip(curve.thresholds, curve.workloads[1:], strict=True)
        ],
    }


def _work(workload: Work) -> int | float:
    return int(workload) if workload.denominator == 1 else float(f"{float(workload):.6g}")


def _amount(value: Limit | None) -> list[Any] | None:
    """The text to show, and a float to draw and sort by, which is null if unbounded."""
    return None if value is None else [readable(value), None if value == UNBOUNDED else float(value)]
