"""A file of the curves found so far: a line of JSON that names the run, then a line for each agent.

Lines are only ever appended, so a kill can damage the last one alone.
"""

import hashlib
import json
import zlib
from fractions import Fraction
from pathlib import Path
from typing import Any

from mechkit.core.payments.pricer import Pricer
from mechkit.core.values.auction import Auction
from mechkit.core.values.curve import Curve
from mechkit.errors import InputError, counted, notice
from mechkit.graphs.network import Network
from mechkit.readers.formats.problem_json import stored_problem
from mechkit.results.atomic import write_atomically
from mechkit.running.draws import Draws

FORMAT = 1
_KIND = "mechkit checkpoint"
_SPOT_CHECKS = 3


def fingerprint(pricer: Pricer, auction: Auction, options: list[Any]) -> str:
    """A digest of all that the curves and payments depend on. Later releases must compute the same one."""
    mechanism, problem = pricer.mechanism, auction.problem
    if isinstance(problem, Network):
        shape: Any = [
            len(problem.vertices),
            [[edge.u, edge.v, edge.directed, edge.required] for edge in problem.edges],
        ]
        shape += [[problem.start, problem.end, problem.visit]] if problem.stops else []
    else:
        shape = stored_problem(problem)
    parts = [
        part and part.name
        for part in (mechanism, mechanism.first, mechanism.create_instance, mechanism.second)
    ]
    terms = [[str(agent.bid), str(agent.reserve)] for agent in auction.agents]
    described = [parts, shape, terms, list(pricer.allocation.first.workloads), options]
    return hashlib.sha256(json.dumps(described).encode()).hexdigest()


class Checkpoint:
    def __init__(self, path: Path, run: str) -> None:
        self._path = path
        self._curves: dict[int, Curve] = {}
        try:
            if not path.exists() or not path.stat().st_size:
                write_atomically(path, json.dumps({"kind": _KIND, "format": FORMAT, "run": run}) + "\n")
            whole, _, torn = path.read_bytes().rpartition(b"\n")
            header, *lines = whole.split(b"\n")
            self._check_header(header, run)
            for number, line in enumerate(lines, 2):
                self._load(number, line)
            self._stream = path.open("ab", buffering=0)
            if torn:
                self._stream.truncate(len(whole) + 1)
        except OSError as error:
            raise InputError(f"cannot use the checkpoint {path}: {error.strerror}") from None

    def _check_header(self, line: bytes, run: str) -> None:
        try:
            header = json.loads(line)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("kind") != _KIND:
            raise self._refusal("is no checkpoint")
        if header.get("format") != FORMAT:
            raise self._refusal(f"has format {header.get('format')!r}, which this mechkit does not read")
        if header.get("run") != run:
            raise self._refusal("is the checkpoint of other input or options")

    def _load(self, number: int, line: bytes) -> None:
        try:
            *entry, checksum = json.loads(line)
            agent, start, thresholds, workloads, tolerance = entry
            curve = Curve(
                Fraction(start), tuple(map(Fraction, thresholds)), tuple(workloads), Fraction(tolerance)
            )
        except (ValueError, TypeError, ZeroDivisionError):
            raise self._refusal(f"is damaged at line {number}") from None
        if checksum != _checksum(entry):
            raise self._refusal(f"is damaged at line {number}")
        self._curves[agent] = curve

    def verified(self, draws: Draws) -> dict[int, Curve]:
        """The stored curves. A few are found again, since a stage's code can change while its name stays."""
        agents = list(self._curves)
        for agent in agents[:: len(agents) // _SPOT_CHECKS + 1]:
            if not _agree(draws.curve_from_bid(agent), self._curves[agent]):
                raise self._refusal("holds other thresholds than this mechanism gives now")
        if agents:
            notice(f"resuming from {self._path}, which holds {counted(len(agents), 'agent')}")
        return self._curves

    def add(self, agent: int, curve: Curve) -> None:
        entry = [
            agent,
            str(curve.start),
            list(map(str, curve.thresholds)),
            list(curve.workloads),
            str(curve.tolerance),
        ]
        try:
            self._stream.write(json.dumps([*entry, _checksum(entry)]).encode() + b"\n")
        except OSError as error:
            raise InputError(f"cannot write the checkpoint {self._path}: {error.strerror}") from None

    def _refusal(self, why: str) -> InputError:
        return InputError(f"{self._path} {why}. It was left as it is: delete it, or name another file")

    def __enter__(self) -> "Checkpoint":
        return self

    def __exit__(self, *exception: object) -> None:
        self._stream.close()


def _agree(one: Curve, other: Curve) -> bool:
    """Another oracle may have found the stored one."""
    gaps = (abs(a - b) for a, b in zip(one.thresholds, other.thresholds, strict=False))
    same_steps = (one.start, one.workloads) == (other.start, other.workloads)
    return same_steps and all(gap <= one.tolerance + other.tolerance for gap in gaps)


def _checksum(entry: list[Any]) -> int:
    return zlib.crc32(json.dumps(entry).encode())
