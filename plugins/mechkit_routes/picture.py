"""The map of the lots, as SVG."""

import colorsys
from collections.abc import Hashable, Iterable
from html import escape

import numpy as np

from mechkit import Auction
from mechkit.text import readable, xml_safe
from mechkit_networks import drawn_courses, has_coordinates
from mechkit_routes.plan import Plan

_SIZE, _MARGIN, _LEGEND, _ROW = 900, 20, 380, 22


def map_of_lots(plan: Plan, town: Auction) -> str:
    courses = [np.array(line) * (1, -1) for line in drawn_courses(town)]
    points = np.concatenate(courses)
    corner, scale = points.min(axis=0), _SIZE / (np.ptp(points, axis=0).max() or 1)
    lines = [(line - corner) * scale + _MARGIN for line in courses]
    width, height = np.ptp(points, axis=0) * scale + 2 * _MARGIN

    def path(ids: Iterable[Hashable]) -> str:
        own = (lines[town.position(id)] for id in ids)
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in own)

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(xml_safe(words))}</text>'

    layers = [("Not served", 'stroke="#ccc" stroke-width="1"', path(agent.id for agent in town.agents))]
    marks = []
    for at, route in enumerate(plan.lots):
        # Steps of the golden ratio keep any number of hues apart.
        colour = bytes(
            int(255 * part) for part in colorsys.hsv_to_rgb((0.6 + 0.618 * at) % 1, 0.85, 0.8)
        ).hex()
        label = f"Lot {route.lot[:24]}: length {readable(round(route.length, 1))}"
        layers.append((label, f'stroke="#{colour}" stroke-width="2.5"', path(route.streets)))
        own = np.array([lines[town.position(id)].mean(axis=0) for id in route.streets])
        x, y = own[np.hypot(*(own - own.mean(axis=0)).T).argmin()]
        halo = 'text-anchor="middle" font-weight="bold" stroke="white" stroke-width="4" paint-order="stroke"'
        marks.append(text(x, y, route.lot[:24], halo))
    if plan.unreachable:
        style = 'stroke="black" stroke-width="2.5" stroke-dasharray="3 2"'
        layers.append(("Required, but out of reach", style, path(street.id for street in plan.unreachable)))
    if plan.depot is not None:
        first = plan.lots[0].steps[0]
        x, y = lines[town.position(first.street.id)][0 if first.forward else -1]
        marks += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="6"/>', text(x + 9, y - 9, "Depot")]

    parts = []
    for row, (label, style, streets) in enumerate(layers, 1):
        parts.append(f'<path fill="none" {style} d="{streets}M{width + 20:.0f},{row * _ROW}h24"/>')
        parts.append(text(width + 52, row * _ROW + 5, label))
    height = max(height, (len(layers) + 1) * _ROW) + _ROW
    if not has_coordinates(town.problem):
        marks.append(text(_MARGIN, height - 8, "The input has no coordinates, so this is a computed layout."))
    elif any("osmid" in agent.attributes for agent in town.agents):
        marks.append(text(_MARGIN, height - 8, "Map data © OpenStreetMap contributors (ODbL)"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width + _LEGEND:.0f} {height:.0f}" '
        'font-family="sans-serif" font-size="15">\n<rect width="100%" height="100%" fill="white"/>\n'
        + "\n".join([*parts, *marks, "</svg>\n"])
    )
