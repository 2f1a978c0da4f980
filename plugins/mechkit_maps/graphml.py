"""GraphML. networkx's reader will not do: it refuses mixed graphs, and merges parallel edges that share an id."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import attrs
from defusedxml import DefusedXmlException, ElementTree

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.files import check_cells, check_count, head, read_text
from mechkit.tables import unified
from mechkit_networks import AttributedGraph, Link, are_streets, flag, network_of_graph


def read_graphml(path: Path, options: ReadOptions) -> Reading:
    root = _parse(path, options)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise InputError(
            f"expected one graph, without nesting or hyperedges, but it has {len(graphs)} graphs or a hyperedge"
        )
    keys, edges = root.findall("{*}key"), graphs[0].findall("{*}edge")
    check_count(len(edges), "edges")
    names = {key.get("id"): key.get("attr.name") or key.get("id") or "" for key in keys}
    defaults = {
        kind: {
            names[key.get("id")]: text
            for key in keys
            if key.get("for", "all") in (kind, "all") and (text := key.findtext("{*}default"))
        }
        for kind in ("graph", "node", "edge")
    }

    def data(element: Element, kind: str) -> dict[str, Any]:
        given = {
            names.get(item.get("key"), item.get("key", "")): (item.text or "").strip()
            for item in element.findall("{*}data")
        }
        return defaults[kind] | given

    elements = graphs[0].findall("{*}node")
    nodes = {node.get("id", ""): data(node, "node") for node in elements}
    labels = {node.get("id", ""): node.findtext(".//{*}NodeLabel") for node in elements}
    named = _vertex_names(nodes, labels, any(key.get("id") == "label" for key in keys), options)
    links = []
    for number, edge in enumerate(edges, 1):
        u, v = edge.get("source"), edge.get("target")
        if u not in nodes or v not in nodes:
            raise InputError(
                f"edge {number} ends at {v if u in nodes else u!r}, which is no node of the graph"
            )
        sign = _stated_sign(edge, f"edge {number}", options)
        is_arc = graphs[0].get("edgedefault") == "directed" if edge.get("directed") is None else bool(sign)
        links.append(Link(named[u], named[v], edge.get("id"), is_arc, data(edge, "edge"), sign=sign))
    vertices = {named[node]: attributes for node, attributes in nodes.items()}
    graph = AttributedGraph(vertices, _with_distinct_ids(links), data(graphs[0], "graph").get("crs"))
    return network_of_graph(graph, options)


def _vertex_names(
    nodes: dict[str, dict[str, Any]], labels: dict[str, str | None], is_gephi: bool, options: ReadOptions
) -> dict[str, Hashable]:
    """Return each vertex's name. igraph and yEd make up ids n0, n1, ..., and like Gephi keep the names elsewhere."""
    names = {node: node for node in nodes}
    if is_gephi or all(re.fullmatch(r"n\d+", node) for node in nodes):
        given = {
            node: (data.get("name") or data.get("label") or labels[node] or "").strip() or node
            for node, data in nodes.items()
        }
        visit = [options.visit] if isinstance(options.visit, str | int) else options.visit or ()
        stops = {part for stop in (options.start, options.end, *visit) for part in str(stop).split(",")}
        if len(set(given.values())) < len(given):
            notice("the vertices go by their ids, since some share a name")
        elif not (stops & set(nodes)) - set(given.values()):  # a command that names ids gets ids
            names = given
    plainest = unified(names.values(), "vertex")
    return {node: plainest.get(name, name) for node, name in names.items()}


def _stated_sign(edge: Element, place: str, options: ReadOptions) -> int | None:
    """Return an edge's direction by GraphML's `directed`, or by yEd's arrows, as yEd calls every graph directed."""
    if (stated := edge.get("directed")) is not None:
        return int(not options.ignore_directions and flag(stated, f"{place}: directed"))
    if (arrows := edge.find(".//{*}Arrows")) is None:
        return None
    back, forth = (arrows.get(end, "none") != "none" for end in ("source", "target"))
    return None if forth and not back else forth - back


def _parse(path: Path, options: ReadOptions) -> Element:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", head(path))
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    text = read_text(path, options.encoding or encoding).lstrip()
    check_cells(text.count("<"))
    try:
        root: Element = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise InputError("it defines XML entities, which can expand without limit and are refused") from None
    except ParseError as error:
        raise InputError(f"the XML is cut short or damaged: {error}") from None
    return root


def _with_distinct_ids(links: list[Link]) -> list[Link]:
    """Give the links ids: u-v-key for OSMnx, or the file's own, if those all differ, and otherwise row numbers."""
    streets = [f"{link.u}-{link.v}-{link.data.get('key', link.id)}" for link in links]
    own = [[link.data.get("id") for link in links], [link.id for link in links]]
    numbers = [str(number) for number in range(1, len(links) + 1)]
    choices: list[list[Any]] = [streets] if are_streets(links) else own
    ids = next((ids for ids in choices if None not in ids and len(set(ids)) == len(ids)), numbers)
    return [attrs.evolve(link, id=own_id) for link, own_id in zip(links, ids, strict=True)]
