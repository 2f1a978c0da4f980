"""A file of the work done so far: a line of JSON that names the run, then a line for each agent or owner.

Lines are only ever appended, so a kill can damage the last one alone.
"""

import json
import zlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mechkit.core.values.amounts import UNBOUNDED
from mechkit.core.values.awards import OwnerPrice
from mechkit.core.values.curve import Curve, with_margins
from mechkit.core.values.margin import Margin
from mechkit.core.values.work import exact_work
from mechkit.errors import InputError, counted, notice
from mechkit.readers.limits import stored_number
from mechkit.results.atomic import write_atomically
from mechkit.running.draws import Draws
from mechkit.running.fingerprint import Fingerprint

FORMAT = 1
_KIND = "mechkit checkpoint"
_SPOT_CHECKS = 3
_OWNER = "owner"


class Checkpoint:
    def __init__(self, path: Path, fingerprint: Fingerprint, draws: Draws) -> None:
        self._path, self._fingerprint = path, fingerprint
        self.curves: dict[int, Curve] = {}
        self._prices: dict[tuple[int, ...], OwnerPrice] = {}
        ours = {"kind": _KIND, "format": FORMAT, "run": fingerprint.run, "mechanism": fingerprint.mechanism}
        try:
            if not path.exists() or not path.stat().st_size:
                write_atomically(path, json.dumps(ours) + "\n")
            whole, _, torn = path.read_bytes().rpartition(b"\n")
            header, *lines = whole.split(b"\n")
            is_certain = self._checked_header(header) == ours or fingerprint.is_plain
            for number, line in enumerate(lines, 2):
                self._load(number, line)
            self._verify(draws, is_certain)
            if torn or not is_certain:
                write_atomically(path, b"\n".join([json.dumps(ours).encode(), *lines, b""]))
            self._stream = path.open("ab", buffering=0)
        except OSError as error:
            raise InputError(f"cannot use the checkpoint {path}: {error.strerror}") from None

    def _checked_header(self, line: bytes) -> dict[str, Any]:
        try:
            header = json.loads(line)
        except ValueError:
            header = None
        if not isinstance(header, dict) or header.get("kind") != _KIND:
            raise self._refusal("is no checkpoint")
        if header.get("format") != FORMAT:
            raise self._refusal(f"has format {header.get('format')!r}, which this mechkit does not read")
        if header.get("run") != self._fingerprint.run or header.get("mechanism") not in (
            None,
            self._fingerprint.mechanism,
        ):
            raise self._refusal("is the checkpoint of other input or options")
        return header

    def _load(self, number: int, line: bytes) -> None:
        try:
            *entry, checksum = json.loads(line)
            if checksum != _checksum(entry):
                raise ValueError
            if entry[0] == _OWNER:
                _, agents, payment, at_reserve = entry
                amount = UNBOUNDED if payment is None else stored_number(payment)
                self._prices[tuple(agents)] = OwnerPrice(amount, stored_number(at_reserve))
            else:
                self.curves[entry[0]] = _curve(*entry[1:])
        except (ValueError, TypeError, IndexError, ZeroDivisionError):
            raise self._refusal(f"is damaged at line {number}") from None

    def _verify(self, draws: Draws, is_certain: bool) -> None:
        """Compute a few stored curves again and compare, since a stage's code can change while its name stays."""
        agents = checked = list(self.curves)
        if not agents:
            return
        if is_certain:
            # A line without margins does not say which stage was searched, and a fresh curve does.
            unexplained = [
                agent for agent, curve in self.curves.items() if curve.tolerance and not curve.margins
            ]
            checked = [*agents[:: len(agents) // _SPOT_CHECKS + 1], *unexplained[:1]]
        else:
            notice(
                f"{self._path} does not record the mechanism's weights and settings, so each curve is checked once"
            )
        for agent in checked:
            fresh, stored = draws.do(agent), self.curves[agent]
            if not _agree(fresh, stored):
                raise self._refusal("holds other thresholds than this mechanism gives now")
            if stored.tolerance and not stored.margins:
                self.curves[agent] = fresh
        notice(f"resuming from {self._path}, which holds {counted(len(agents), 'agent')}")

    def add(self, agent: int, curve: Curve) -> None:
        entry = [
            agent,
            str(curve.start),
            list(map(str, curve.thresholds)),
            [int(work) if work.denominator == 1 else str(work) for work in curve.workloads],
            str(curve.tolerance),
            *map(_stored, curve.margins),
        ]
        self._append(entry)

    def prices(
        self, held: Mapping[int, Sequence[int]], find: Callable[[int], OwnerPrice]
    ) -> dict[int, OwnerPrice]:
        """Return the stored prices of owners that hold exactly these agents. The largest is verified by `find`."""
        known = {
            key: self._prices[tuple(agents)] for key, agents in held.items() if tuple(agents) in self._prices
        }
        if known:
            largest = max(known, key=lambda owner: known[owner].payment)
            if find(largest) != known[largest]:
                raise self._refusal("holds other payments than this mechanism gives now")
            notice(f"resuming from {self._path}, which holds {counted(len(known), 'owner')}")
        return known

    def add_price(self, agents: Sequence[int], price: OwnerPrice) -> None:
        payment = None if price.payment == UNBOUNDED else str(price.payment)
        self._append([_OWNER, list(agents), payment, str(price.at_reserve)])

    def _append(self, entry: list[Any]) -> None:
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


def _curve(
    start: str, thresholds: list[str], workloads: list[Any], tolerance: str, *margins: list[str]
) -> Curve:
    levels = tuple(exact_work(stored_number(workload)) for workload in workloads)
    curve = Curve(
        stored_number(start), tuple(map(stored_number, thresholds)), levels, stored_number(tolerance)
    )
    return with_margins(
        curve,
        (
            Margin(stored_number(width), stage, why, *map(stored_number, area))
            for width, stage, why, *area in margins
        ),
    )


def _stored(margin: Margin) -> list[str]:
    fields = [str(margin.tolerance), margin.searched, margin.untraceable]
    return [*fields, str(margin.area)] if margin.area else fields


def _agree(one: Curve, other: Curve) -> bool:
    """Return whether two curves agree within their tolerances. Another oracle may have found the stored one."""
    gaps = (abs(a - b) for a, b in zip(one.thresholds, other.thresholds, strict=False))
    same_steps = (one.start, one.workloads) == (other.start, other.workloads)
    return same_steps and all(gap <= one.tolerance + other.tolerance for gap in gaps)


def _checksum(entry: list[Any]) -> int:
    return zlib.crc32(json.dumps(entry).encode())
