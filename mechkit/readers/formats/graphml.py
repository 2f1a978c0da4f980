"""GraphML. networkx's reader will not do: it refuses mixed graphs, and merges parallel edges that share an id."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import attrs
from defusedxml import DefusedXmlException, ElementTree

from mechkit.core.auction import Auction
from mechkit.errors import InputError
from mechkit.readers.attributed import Link, is_osmnx, read_attributed
from mechkit.readers.files import head, read_text
from mechkit.readers.limits import check_count
from mechkit.registry.reader import ReadOptions


def read_graphml(path: Path, options: ReadOptions) -> Auction:
    root = _parse(path, options)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise InputError(
            f"expected one graph, without nesting or hyperedges, but it has {len(graphs)} graphs or a hyperedge"
        )
    keys, edges = root.findall("{*}key"), graphs[0].findall("{*}edge")
    check_count(len(edges))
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

    nodes: dict[Hashable, Any] = {node.get("id"): data(node, "node") for node in graphs[0].findall("{*}node")}
    links = []
    for number, edge in enumerate(edges, 1):
        u, v = edge.get("source"), edge.get("target")
        for end in (u, v):
            if end is None or end not in nodes:
                raise InputError(f"edge {number} ends at {end!r}, which is no node of the graph")
        is_arc = edge.get("directed", str(graphs[0].get("edgedefault") == "directed")).casefold() in (
            "true",
            "1",
        )
        links.append(Link(u, v, edge.get("id"), is_arc, data(edge, "edge")))
    return read_attributed(nodes, _with_distinct_ids(links), data(graphs[0], "graph").get("crs"), options)


def _parse(path: Path, options: ReadOptions) -> Element:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", head(path))
    encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    try:
        root: Element = ElementTree.fromstring(read_text(path, options.encoding or encoding).lstrip())
    except DefusedXmlException:
        raise InputError("it defines XML entities, which can expand without limit and are refused") from None
    except ParseError as error:
        raise InputError(f"the XML is cut short or damaged: {error}") from None
    return root


def _with_distinct_ids(links: list[Link]) -> list[Link]:
    """The file's own ids if they tell the edges apart, u-v-key for OSMnx, and otherwise row numbers."""
    streets = [f"{link.u}-{link.v}-{link.data.get('key', link.id)}" for link in links]
    own = [[link.data.get("id") for link in links], [link.id for link in links]]
    numbers = [str(number) for number in range(1, len(links) + 1)]
    choices: list[list[Any]] = [streets] if is_osmnx(links) else own
    ids = next((ids for ids in choices if None not in ids and len(set(ids)) == len(ids)), numbers)
    return [attrs.evolve(link, id=own_id) for link, own_id in zip(links, ids, strict=True)]
