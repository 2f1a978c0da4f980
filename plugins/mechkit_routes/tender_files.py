"""The files that a buyer publishes: the form, the map, and each lot's track and list of streets."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from mechkit import Auction, MechkitError, notice
from mechkit.text import as_rows, dumps, optional, to_csv, xml_safe
from mechkit_maps.writers import geojson_of, gpx_of
from mechkit_routes.folders import Files, file_stems
from mechkit_routes.picture import map_of_lots
from mechkit_routes.plan import Plan, Route

UNREACHABLE = "unreachable.csv"
_METRES_IN_A_DEGREE = 111_195
_BID_IS_FOR = "One whole round of this lot. It is not a price for each metre."


def tender_files(plan: Plan, town: Auction) -> Files:
    unit = {"length_unit": "metres"} if all(map(_is_in_metres, plan.lots)) else {}
    rest = {"bid_is_for": _BID_IS_FOR} | dict.fromkeys(["owner", "bid", "max_lots", "max_length"]) | unit
    form = as_rows([{"lot": each.lot} | lengths_of(each) | rest for each in plan.lots])
    files: Files = {
        "routes.json": dumps(plan.document()),
        "form.csv": to_csv(form),
        "map.svg": map_of_lots(plan, town),
    }
    try:
        files["form.xlsx"] = _workbook(form)
    except MechkitError as error:
        notice(f"the form is written as CSV only: {error}")
    stems = file_stems("lot", (route.lot for route in plan.lots))
    for route in plan.lots:
        files |= route_files(route, stems[route.lot])
    if plan.lots[0].track:
        lines = [(route.track, {"lot": route.lot, "length": route.length}) for route in plan.lots]
        files["routes.geojson"] = geojson_of(lines)
    else:
        notice("there are no tracks, which need longitudes and latitudes. See --nodes and --crs")
    if plan.unreachable:
        rows = [(each.id, each.name, each.u, each.v, each.length) for each in plan.unreachable]
        files[UNREACHABLE] = to_csv([("id", "name", "u", "v", "length"), *rows])
    return files


def lengths_of(route: Route) -> dict[str, Fraction]:
    """Return the figures that the form states for a lot, by heading."""
    whole, served = route.length, route.served
    return {"length": whole, "length_served": served, "length_only_driven": whole - served}


def _is_in_metres(route: Route) -> bool:
    """Return whether a route's length is about that of its track in metres. A map's own lengths name no unit."""
    degrees = sum(
        math.hypot((x - next_x) * math.cos(math.radians(y)), y - next_y)
        for (x, y), (next_x, next_y) in pairwise(route.track)
    )
    return math.isclose(degrees * _METRES_IN_A_DEGREE, route.length, rel_tol=0.02)


def _workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    book, stream = optional("openpyxl", "excel", "a workbook").Workbook(), io.BytesIO()
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = book.active.cell(number, column)
            book.active.column_dimensions[cell.column_letter].width = 58 if value == _BID_IS_FOR else 19
            if isinstance(value, str):
                cell.value, cell.data_type = xml_safe(value), "s"  # or a leading = would make a formula
            elif value is not None:
                cell.value = float(value)
    book.save(stream)
    return stream.getvalue()


def route_files(route: Route, stem: str) -> Files:
    """Return a route's list of streets in driving order, and its track if the map is in degrees."""
    rows: list[Sequence[Any]] = [("step", "name", "work", "length", "id", "from", "to")]
    for number, (step, ends) in enumerate(zip(route.steps, pairwise(route.tour.nodes), strict=True), 1):
        rows.append((number, step.street.name, step.work, step.street.length, step.street.id, *ends))
    files: Files = {f"{stem}.csv": to_csv(rows)}
    if track := route.track:
        files[f"{stem}.gpx"] = gpx_of(f"Lot {route.lot}", track)
    return files
