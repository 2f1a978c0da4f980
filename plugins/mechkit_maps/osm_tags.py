"""What OpenStreetMap's tags say about who may use a way, and in which direction."""

from collections.abc import Iterable, Mapping

from mechkit_networks import is_one_way_by_default

Tags = Mapping[str, str]

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
_ROADS = {*_MAIN, *(f"{kind}_link" for kind in _MAIN), "unclassified", "residential", "living_street", "road"}
_WALKS = _ROADS - {"motorway", "motorway_link"} | {
    "service",
    "track",
    "path",
    "footway",
    "pedestrian",
    "steps",
}
_NOT_THERE = {"construction", "proposed", "planned", "abandoned", "disused", "razed", "no"}
_CLOSED = {"no", "private", "agricultural", "forestry", "use_sidepath", "emergency", "psv", "bus", "military"}
_CAR = ("motorcar", "motor_vehicle", "vehicle", "access")
_FOOT = ("foot", "access")
_ONEWAY_KEYS = (*(f"oneway:{mode}" for mode in _CAR[:-1]), "oneway")
_ONEWAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
_OBSTACLES = {
    *("bollard", "block", "jersey_barrier", "planter", "chain", "log", "debris", "bus_trap", "sump_buster"),
    *("cycle_barrier", "motorcycle_barrier", "stile", "kissing_gate", "turnstile", "wall", "fence"),
}


def _is_open(tags: Tags, modes: Iterable[str], side: str = "", usual: str = "yes") -> bool:
    """Return whether these modes of travel may pass. The most specific of the access tags decides."""
    access = next((tags[key] for mode in modes for key in (mode + side, mode) if key in tags), usual)
    return not {value.strip() for value in access.split(";")} <= _CLOSED


def _is_there(tags: Tags) -> bool:
    is_unbuilt = "yes" in (tags.get(state) for state in ("construction", "proposed"))
    return tags["highway"] not in _NOT_THERE and not is_unbuilt and tags.get("area") != "yes"


def _signs(tags: Tags) -> set[int]:
    """Return the directions open to cars: 1 along the way, -1 against it."""
    oneway = _oneway(tags)
    sides = {1: ":forward", -1: ":backward"}
    return {sign for sign, side in sides.items() if oneway != -sign and _is_open(tags, _CAR, side)}


def _oneway(tags: Tags) -> int | None:
    tag = next((tags[key] for key in _ONEWAY_KEYS if key in tags), None)
    return int(is_one_way_by_default(tags)) if tag is None else _ONEWAY.get(tag)


def _is_drivable(tags: Tags) -> bool:
    return tags["highway"] in _ROADS and _is_there(tags) and bool(_signs(tags))


def _is_walkable(tags: Tags) -> bool:
    is_usual = tags["highway"] in _WALKS and tags.get("motorroad") != "yes"
    return (
        (is_usual or tags.get("foot") in ("yes", "designated")) and _is_there(tags) and _is_open(tags, _FOOT)
    )


PROFILES = {"drive": _is_drivable, "walk": _is_walkable}


def direction(tags: Tags) -> int | None:
    """Return the direction for cars: 1 along the way, -1 against it, 0 both ways, None if it changes or is unclear."""
    return sum(_signs(tags)) or (None if _oneway(tags) is None else 0)


def stops_cars(tags: Tags) -> bool:
    """Return whether a node's `barrier` stops cars. Unless tagged otherwise, a gate is open and a bollard is closed."""
    is_fixed = tags.get("barrier") in _OBSTACLES and tags.get("bollard") != "rising"
    return "barrier" in tags and not _is_open(tags, _CAR, usual="no" if is_fixed else "yes")
