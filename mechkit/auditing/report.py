"""An audit's result, for programs and for people."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import attrs

from mechkit.auditing.budget import DEFAULT_BUDGET
from mechkit.auditing.causes import HYPOTHESES, MONOTONE, WITH_ONE_STAGE
from mechkit.auditing.checks.owners import JOINT_LIES
from mechkit.auditing.findings import Finding, Witness
from mechkit.auditing.witness_text import input_text, witness_html, witness_lines
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.amounts import DEFAULT_PRECISION, decimal_text, show
from mechkit.errors import InputError, counted
from mechkit.registry.choosing import DEFAULT_BACKEND
from mechkit.registry.option import flag_of
from mechkit.results.views.notebook import html_block, html_table
from mechkit.results.views.text import printable, table
from mechkit.results.writers.auction_file import replay_options, write_auction, write_offers

_MOST_CONVINCING = (MONOTONE, "truthful", JOINT_LIES)


@attrs.frozen(kw_only=True, repr=False)
class AuditReport:
    """An audit's `findings`, by check name. It is true if it `passed`, and prints as `mechkit audit` does.

    Of all the `auctions`, the broad search tried `broad_auctions`, in `broad_solves`. In the others the deep search
    swept `agents`, in `solves`, and `covered` so many of them at every bid.
    `doubt` says why there is too little evidence, if so.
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
    broad_auctions: int = 0
    broad_solves: int = 0
    _not_truthful: str = ""
    _payment_rule: str = ""
    _requests: tuple[str, ...] = ()

    @property
    def failures(self) -> list[Finding]:
        """One finding for each fault. That the whole is not monotone is left out if a failed hypothesis explains it."""
        failed = [finding for finding in self.findings.values() if finding.witness]
        if any(finding.check in HYPOTHESES for finding in failed):
            return [finding for finding in failed if finding.check != MONOTONE]
        return failed

    @property
    def passed(self) -> bool:
        return self.verdict == "passed"

    @property
    def verdict(self) -> str:
        """The result in a word: passed, failed or inconclusive."""
        return "failed" if self.failures else "inconclusive" if self.doubt else "passed"

    @property
    def witness(self) -> Witness | None:
        """The most convincing witness: a gain from lying, if there is one."""
        failed = [finding for finding in self.findings.values() if finding.witness]
        failures = sorted(failed, key=lambda finding: finding.check not in _MOST_CONVINCING)
        failures.sort(key=lambda finding: not (finding.witness and finding.witness.fault.gain))
        return failures[0].witness if failures else None

    def save_witness(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the witness as an input file. Returns the arguments after MECHANISM that replay it."""
        if self.witness is None:
            raise InputError("there is no witness: no check failed")
        write_auction(self.witness.auction, Path(path), self.witness.columns)
        agent = self.witness.agent
        arguments = [os.fspath(path), "--agents", str(agent)]
        if any(each.rivals for each in self.witness.auction.agents):
            arguments += ["--bids", os.fspath(write_offers(self.witness.auction, Path(path)))]
        for bid in self.witness.fault.bids:
            arguments += ["--probe", show(bid)]
        if self.witness.is_random:
            arguments += ["--seed", str(self.witness.seed)]
        if JOINT_LIES in self.findings:
            arguments.append("--by-owner")
        for name, value in replay_options(self.witness.auction).items():
            arguments += [
                f"{flag_of(name)}={each}" for each in (value if isinstance(value, list) else [value])
            ]
        places = max(len(decimal_text(bid).partition(".")[2]) for bid in self.witness.auction.bids)
        return arguments + (["--precision", str(places)] if places > DEFAULT_PRECISION else [])

    def command(self, naming: Sequence[str] = (), arguments: Sequence[str] = ()) -> str:
        """Return the command that repeats this audit. `naming` holds the arguments that give the mechanism."""
        again = [self.source] if self.source else []
        again += ["--seed", str(self.seed), "--budget", f"{self.budget:g}"]
        if JOINT_LIES in self.findings and "--by-owner" not in naming:
            again.append("--by-owner")
        if self._payment_rule and not naming:
            again += ["--payment-rule", self._payment_rule]
        if not naming:  # a command's own words have these already
            arguments = [*(arguments or again), *(f"--checks={each}" for each in self._requests)]
        backend = ["--backend", self.backend] if self.backend not in (None, DEFAULT_BACKEND) else []
        return shlex.join(
            ["mechkit", "audit", *(naming or [self.mechanism.name]), *(arguments or again), *backend]
        )

    def document(self) -> dict[str, Any]:
        """Return the report as the document that `--json` prints."""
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
            "broad_auctions",
            "broad_solves",
            "timed_out",
        )
        counts = {key: getattr(self, key) for key in keys} | {"sampled": self.agents - self.covered}
        if self.verdict == "inconclusive":
            counts |= {"doubt": self.doubt, "needed_budget": self.needed_budget}
        return head | counts | {"checks": [finding_document(finding) for finding in self.findings.values()]}

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        parts = [f"<p>{'<br>'.join(map(escape, self._extent()))}</p>"]
        parts.append(html_table(self._rows(), ("status", "check", "claim", "evidence")))
        parts += [witness_html(finding, finding.witness is self.witness) for finding in self._told()]
        return html_block([*parts, *(f"<p>{escape(line)}</p>" for line in self._verdict())])

    def _lines(self) -> Iterator[str]:
        yield from map(printable, self._extent())
        yield ""
        yield from table(self._rows(), indent="  ")
        for finding in self._told():
            yield from witness_lines(finding, finding.witness is self.witness)
        yield ""
        yield from self._verdict()

    def _extent(self) -> Iterator[str]:
        swept = self.auctions - self.broad_auctions
        if self.offered is None:
            scope = f"{counted(self.agents, 'agent')} in {counted(swept, 'generated auction')} of up to {self.largest}"
        else:
            scope = f"{self.agents:,} of {counted(self.offered, 'agent')}"
        clock = "; stopped by the clock" if self.timed_out else ""
        yield f"Audit of {self.mechanism.name}: {scope}, {self.solves:,} solves (seed {self.seed}{clock})"
        sampled = "none only sampled"
        if self.covered < self.agents:
            why = f": a stage {self.untraced}" if self.untraced else ""
            sampled = f"{self.agents - self.covered:,} only sampled{why}"
        yield f"{counted(self.covered, 'agent')} covered at every bid, {sampled}"
        if self.broad_auctions:
            yield f"A broad search tried {counted(self.broad_auctions, 'more auction')} in {self.broad_solves:,} solves"

    def _rows(self) -> Iterator[tuple[str, ...]]:
        failures = self.failures
        for finding in self.findings.values():
            if finding.skipped in WITH_ONE_STAGE:
                continue
            status = finding.status
            # Most mechanisms state no test of feasibility, and that is no cause for alarm.
            if status == "failed" or (status == "vacuous" and finding.check != "feasible"):
                status = status.upper()
            if finding.witness and finding not in failures:
                status = "follows"
            evidence = f"{counted(finding.cases, 'case')}, {finding.telling:,} {finding.telling_means}"
            yield status, finding.check, finding.claim, finding.skipped or evidence

    def _told(self) -> list[Finding]:
        """Return the findings that have a witness: the failures, and what follows from them."""
        return [finding for finding in self.findings.values() if finding.witness]

    def _verdict(self) -> Iterator[str]:
        if self.failures:
            if MONOTONE in self.findings and self.findings[MONOTONE].witness:
                yield 'The guide "My rule is not monotone" (docs/not-monotone.md) shows three repairs.'
            yield f"{counted(len(self.failures), 'check')} failed."
            return
        if self.doubt:
            advice = (
                f"--budget {self.needed_budget:g} would do" if self.needed_budget else "Try other auctions"
            )
            yield f"INCONCLUSIVE: {self.doubt}. {advice}."
            return
        yield (
            f"No violation was found in {counted(self.auctions, 'auction')}, and nothing is known of any other. "
            "A pass is evidence, not proof; --budget buys more of it."
        )
        if self.offered is None and self.budget < DEFAULT_BUDGET:
            yield "This budget is below the default, and misses rare faults that the default finds."
        if any(finding.status == "vacuous" for finding in self.findings.values()):
            yield "A vacuous check met no case that could have failed it, so it is no evidence at all."
        if self._not_truthful:
            yield printable(f"The algorithm is still marked not truthful: {self._not_truthful}.")


def finding_document(finding: Finding) -> dict[str, Any]:
    """Return a finding as `--json` prints it."""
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
            "profiles": [
                {"bids": list(map(str, bids)), "workloads": tuple(work)} for bids, work in witness.profiles
            ],
            "input": input_text(witness),
        }
    return row
