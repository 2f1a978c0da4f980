"""An audit's result, for programs and for people."""

import os
import shlex
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from mechkit.auditing.checks.owners import JOINT_LIES
from mechkit.auditing.findings import Finding, Witness
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.amounts import DEFAULT_PRECISION, decimal_text, show
from mechkit.errors import InputError, counted
from mechkit.graphs.network import Network
from mechkit.results.views.text import printable, table
from mechkit.results.writers.auction_file import auction_text, write_auction

_MOST_LINES = 30
_MOST_CONVINCING = ("monotone", "truthful", JOINT_LIES)


@attrs.frozen(kw_only=True, repr=False)
class AuditReport:
    """`findings` is by check name. The report is true if it `passed`, and prints as `mechkit audit` does.

    Of the `agents`, so many were `covered` at every bid. `doubt` says why there is too little evidence, if so.
    """

    mechanism: Mechanism
    backend: str | None
    findings: Mapping[str, Finding]
    seed: int
    budget: float
    source: str | None
    offered: int | None
    auctions: int
    agents: int
    solves: int
    timed_out: bool
    covered: int = 0
    largest: int = 0
    untraced: str = ""
    doubt: str = ""
    needed_budget: float | None = None
    _has_second_stage: bool = True
    _not_truthful: str = ""

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings.values() if finding.witness]

    @property
    def passed(self) -> bool:
        return self.verdict == "passed"

    @property
    def verdict(self) -> str:
        """One of passed, failed and inconclusive."""
        return "failed" if self.failures else "inconclusive" if self.doubt else "passed"

    @property
    def witness(self) -> Witness | None:
        """The most convincing one: a gain from lying, if there is one."""
        failures = sorted(self.failures, key=lambda finding: finding.check not in _MOST_CONVINCING)
        failures.sort(key=lambda finding: not (finding.witness and finding.witness.fault.gain))
        return failures[0].witness if failures else None

    def save_witness(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the witness as an input file. Returns the arguments after MECHANISM that replay it."""
        if self.witness is None:
            raise InputError("there is no witness: no check failed")
        write_auction(self.witness.auction, Path(path))
        agent = self.witness.agent
        arguments = [os.fspath(path), "--agents", str(agent)]
        for bid in self.witness.fault.bids:
            arguments += ["--probe", show(bid)]
        if self.witness._is_random:
            arguments += ["--seed", str(self.witness.seed)]
        if JOINT_LIES in self.findings:
            arguments.append("--by-owner")
        if isinstance(network := self.witness.auction.problem, Network):
            for role, names in network.named_stops().items():
                arguments += [f"--{role}={name}" for name in (names if role == "visit" else [names])]
        places = max(len(decimal_text(bid).partition(".")[2]) for bid in self.witness.auction.bids)
        return arguments + (["--precision", str(places)] if places > DEFAULT_PRECISION else [])

    def command(self, naming: Sequence[str] = (), arguments: Sequence[str] = ()) -> str:
        """The command that finds the same again. `naming` says how to get the mechanism."""
        again = [self.source] if self.source else []
        again += ["--seed", str(self.seed), "--budget", f"{self.budget:g}"]
        if JOINT_LIES in self.findings and "--by-owner" not in naming:
            again.append("--by-owner")
        backend = ["--backend", self.backend] if self.backend not in (None, "igraph") else []
        return shlex.join(
            ["mechkit", "audit", *(naming or [self.mechanism.name]), *(arguments or again), *backend]
        )

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        head = {"format": 1, "mechanism": self.mechanism.name, "backend": self.backend, "passed": self.passed}
        keys = (
            "verdict",
            "seed",
            "budget",
            "auctions",
            "agents",
            "covered",
            "largest",
            "solves",
            "timed_out",
        )
        counts = {key: getattr(self, key) for key in keys} | {"sampled": self.agents - self.covered}
        if self.verdict == "inconclusive":
            counts |= {"doubt": self.doubt, "needed_budget": self.needed_budget}
        return head | counts | {"checks": [_finding_document(finding) for finding in self.findings.values()]}

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        if self.offered is None:
            auctions = counted(self.auctions, "generated auction")
            scope = f"{counted(self.agents, 'agent')} in {auctions} of up to {self.largest}"
        else:
            scope = f"{self.agents:,} of {counted(self.offered, 'agent')}"
        clock = "; stopped by the clock" if self.timed_out else ""
        yield printable(
            f"Audit of {self.mechanism.name}: {scope}, {self.solves:,} solves (seed {self.seed}{clock})"
        )
        why = f": a stage {self.untraced}" if self.untraced else ""
        sampled = (
            f"{self.agents - self.covered:,} only sampled{why}"
            if self.covered < self.agents
            else "none only sampled"
        )
        yield printable(f"{counted(self.covered, 'agent')} covered at every bid, {sampled}")
        yield ""
        yield from table(map(_row, self.findings.values()), indent="  ")
        failures = {finding.check: finding for finding in self.failures}
        if "monotone" in failures and not self._has_second_stage:
            failures.pop("a1-monotone", None)  # with one stage, the two are the same finding
        for finding in failures.values():
            yield from _witness_lines(finding, with_input=finding.witness is self.witness)
        yield ""
        yield from self._verdict()

    def _verdict(self) -> Iterator[str]:
        if self.failures:
            yield f"{counted(len(self.failures), 'check')} failed."
            return
        if self.doubt:
            advice = (
                f"--budget {self.needed_budget:g} would do" if self.needed_budget else "Try other auctions"
            )
            yield f"INCONCLUSIVE: {self.doubt}. {advice}."
            return
        yield "No violation was found. A pass is evidence, not proof; --budget buys more of it."
        if any(finding.status == "vacuous" for finding in self.findings.values()):
            yield "A vacuous check met no case that could have failed it, so it is no evidence at all."
        if self._not_truthful:
            yield printable(f"The algorithm is still marked not truthful: {self._not_truthful}.")


def _row(finding: Finding) -> tuple[str, ...]:
    extent = (
        finding.skipped or f"{counted(finding.cases, 'case')}, {finding.telling:,} {finding.telling_means}"
    )
    loud = finding.status in ("failed", "vacuous")
    return finding.status.upper() if loud else finding.status, finding.check, finding.claim, extent


def _witness_lines(finding: Finding, with_input: bool) -> Iterator[str]:
    witness = finding.witness
    assert witness
    among = counted(len(witness.auction.agents), "agent")
    text = printable(f"{finding.check}: take agent {witness.agent!r}, among {among}: {witness.fault.text}.")
    yield ""
    yield from textwrap.wrap(
        text, 110, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    if with_input and len(witness.auction.agents) <= _MOST_LINES:
        yield ""
        yield from (f"    {printable(line)}" for line in _input_text(witness).splitlines())


def _input_text(witness: Witness) -> str:
    try:
        problem = witness.auction.problem
        stops = problem.named_stops() if isinstance(problem, Network) else {}
        return auction_text(witness.auction) + "".join(f"({role}: {name})\n" for role, name in stops.items())
    except InputError:
        return f"problem: {witness.auction.problem!r}\nbids: {', '.join(map(show, witness.auction.bids))}"


def _finding_document(finding: Finding) -> dict[str, Any]:
    row: dict[str, Any] = {
        key: getattr(finding, key) for key in ("check", "claim", "status", "cases", "telling")
    }
    if witness := finding.witness:
        fault = witness.fault
        row["witness"] = {
            "agent": witness.agent,
            "bids": [str(bid) for bid in fault.bids],
            "workloads": fault.workloads,
            "gain": None if fault.gain is None else str(fault.gain),
            "text": fault.text,
            "input": _input_text(witness),
        }
    return row
