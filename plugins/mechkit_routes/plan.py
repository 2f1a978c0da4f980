"""The routes of a tender, and their JSON."""

import json
import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

import attrs

from mechkit import InputError, Tour
from mechkit.files import json_text, naming
from mechkit.tables import amount
from mechkit.text import readable, table
from mechkit_networks import Point
from mechkit_routes.checking import faults

_FORMAT = "mechkit-routes/1"


@attrs.frozen
class Street:
    """A stretch of road from the node `u` to `v`. Its `course` is in degrees, and is empty if the map has none."""

    id: Hashable
    name: str
    u: Hashable
    v: Hashable
    directed: bool
    length: Fraction
    course: tuple[Point, ...] = attrs.field(repr=False)


@attrs.frozen
class Step:
    """One pass along a street, on which it is either served or only driven."""

    street: Street
    forward: bool
    serves: bool

    @property
    def work(self) -> str:
        return "served" if self.serves else "only driven"


@attrs.frozen
class Route:
    """A lot's closed `tour`. It serves the `streets` with these ids, whose passes have the length `served`."""

    lot: str
    streets: tuple[Hashable, ...]
    tour: Tour
    steps: tuple[Step, ...] = attrs.field(repr=False)

    @classmethod
    def of(
        cls, lot: str, own: Iterable[Hashable], tour: Tour, streets: Mapping[Any, Street], both_sides: bool
    ) -> "Route":
        """Return the route that serves each of its `own` streets, or each side of one, on the first pass."""
        ids = dict.fromkeys(own)
        passes, done, steps = Counter[Hashable](), set(), []
        for id, (here, there) in zip(tour.edges, pairwise(tour.nodes), strict=True):
            street = streets[id]
            forward = here == street.u
            if here == there and not street.directed:  # a loop is driven each way round in turn
                forward = passes[id] % 2 == 0
            passes[id] += 1
            task = (id, forward and both_sides)
            steps.append(Step(street, forward, id in ids and task not in done))
            done.add(task)
        return cls(lot, tuple(ids), tour, tuple(steps))

    @property
    def length(self) -> Fraction:
        return sum((step.street.length for step in self.steps), Fraction(0))

    @property
    def served(self) -> Fraction:
        return sum((step.street.length for step in self.steps if step.serves), Fraction(0))

    @property
    def track(self) -> list[Point]:
        points: list[Point] = []
        for step in self.steps:
            points += step.street.course[:: 1 if step.forward else -1][bool(points) :]
        return points


@attrs.frozen
class Plan:
    """A route for each of the `lots`, and the required streets that are `unreachable` and so in none of them."""

    lots: tuple[Route, ...]
    unreachable: tuple[Street, ...]
    depot: Hashable
    both_sides: bool

    def document(self) -> dict[str, Any]:
        """Return the plan for JSON. It holds all that a work order needs, so the map is not read again."""
        driven = {step.street.id: step.street for route in self.lots for step in route.steps}
        return {
            "format": _FORMAT,
            "depot": self.depot,
            "both_sides": self.both_sides,
            "lots": [
                {
                    "lot": route.lot,
                    "length": route.length,
                    "served": route.served,
                    "streets": route.streets,
                    "tour": attrs.asdict(route.tour),
                }
                for route in self.lots
            ],
            "unreachable": [attrs.asdict(street) for street in self.unreachable],
            "streets": [attrs.asdict(street) for street in driven.values()],
        }

    def __str__(self) -> str:
        rows = [
            (
                each.lot,
                len(each.streets),
                *map(readable, (each.length, each.served, each.length - each.served)),
            )
            for each in self.lots
        ]
        lines = table([("lot", "streets", "length", "served", "only driven"), *rows], right=range(1, 5))
        if self.unreachable:
            lines.append(f"Required streets that no route can reach: {len(self.unreachable):,}")
        return "\n".join(lines)


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Open the JSON of a plan, and check its routes again."""
    with naming(path):
        try:
            document = json.loads(json_text(Path(path), None), parse_float=str)
            if document["format"] != _FORMAT:
                raise InputError("it is not the routes.json that `mechkit routes` writes")
            depot, both_sides = _name(document["depot"]), document["both_sides"]
            unreachable = tuple(map(_street, document["unreachable"]))
            return Plan(tuple(_routes(document)), unreachable, depot, both_sides)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"it is damaged, or is no plan of routes: {error!r}") from None


def _routes(document: dict[str, Any]) -> Iterator[Route]:
    streets = {street.id: street for street in map(_street, document["streets"])}
    for row in document["lots"]:
        own = list(map(_name, row["streets"]))
        tour = Tour(map(_name, row["tour"]["nodes"]), map(_name, row["tour"]["edges"]))
        for fault in faults(tour, own, streets, _name(document["depot"]), document["both_sides"]):
            raise InputError(f"it has been changed: the route of lot {row['lot']!r} {fault}")
        route = Route.of(str(row["lot"]), own, tour, streets, document["both_sides"])
        if (route.length, route.served) != (amount(row["length"]), amount(row["served"])):
            raise InputError(
                f"it has been changed: the lengths of lot {route.lot!r} do not match its streets"
            )
        yield route


def _street(row: dict[str, Any]) -> Street:
    course = tuple((float(x), float(y)) for x, y in row["course"])
    id, u, v = (_name(row[key]) for key in ("id", "u", "v"))
    return Street(id, str(row["name"]), u, v, row["directed"], amount(row["length"]), course)


def _name(value: Any) -> Any:
    return tuple(map(_name, value)) if isinstance(value, list) else value
