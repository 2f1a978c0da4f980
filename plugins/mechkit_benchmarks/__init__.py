"""The formats of published benchmarks: DIMACS, CARPLIB, Corberán's, TSPLIB and TNTP."""

import re
from collections.abc import Callable

import mechkit
from mechkit import Reader
from mechkit_benchmarks.arc_routing import read_arc_routing
from mechkit_benchmarks.dimacs import read_dimacs
from mechkit_benchmarks.tntp import read_tntp
from mechkit_benchmarks.tsplib import read_tsplib


def _has_line(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(rb"(?:\A|[\r\n])[ \t]*" + pattern, re.IGNORECASE).search


def _advice_for(start: bytes) -> str | None:
    if _has_line(rb"goods[ \t]+\d+\s+bids[ \t]+\d")(start):
        return (
            "it holds bids on bundles in the format of CATS, which mechkit does not read. A bidder there may value "
            "several bundles, while an agent here has one private number. If each bidder wants one bundle, list them "
            "in a table, with the bundle in a public column for a stage of your own"
        )
    return None


@mechkit.hookimpl
def register_readers() -> list[Reader]:
    is_dimacs, is_carplib = _has_line(rb"p\s+sp\s+\d"), _has_line(rb"CAPACIDAD\s*:")
    is_corberan = _has_line(rb"(ARISTAS_REQ|NOMBRE)\s*:")
    is_tsplib = _has_line(rb"(DIMENSION|EDGE_WEIGHT_TYPE)\s*:")
    is_tntp = _has_line(rb"<NUMBER OF (ZONES|NODES|LINKS)>")
    return [
        Reader(
            "dimacs", read_dimacs, (".gr",), "A DIMACS shortest-path graph.", is_dimacs, advises=_advice_for
        ),
        Reader(
            "carplib", read_arc_routing, (), "A CARPLIB instance, as a rural postman problem.", is_carplib
        ),
        Reader("corberan", read_arc_routing, (), "Corberán's RPP and MCPP instances.", is_corberan),
        Reader("tsplib", read_tsplib, (".tsp",), "A symmetric TSPLIB instance.", is_tsplib),
        Reader("tntp", read_tntp, (".tntp",), "A TNTP network of one-way links.", is_tntp),
    ]
