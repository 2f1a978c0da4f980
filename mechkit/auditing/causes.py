"""Reducing the findings to one for each fault. A rule that is not monotone fails the checks of pricing too."""

import attrs

from mechkit.auditing.findings import Finding

RUNS, MONOTONE, WITHDRAWALS = "runs", "monotone", "withdrawals"

HYPOTHESES = ("a1-monotone", "a2-monotone", "a1-stable", "parts-monotone", "score-optimal", "switch-lemma")
"""The checks whose failure explains why the whole is not monotone."""

WITH_ONE_STAGE = NO_SECOND_STAGE, NO_NEED_OF_STABILITY, SAME_AS_MONOTONE = (
    "there is no second stage",
    "a stage that stands alone need not be",
    "with one stage it is the check monotone",
)
"""Why a check of a composition is skipped. A printed report leaves those rows out."""

_OF_PRICING = ("truthful", "no-loss", "reserve", "rival-lies", "joint-lies", WITHDRAWALS)
_OF_THE_ALGORITHM = (RUNS, "a1-integral", "a2-binary", MONOTONE, *HYPOTHESES)


def is_of_the_theory(check: str) -> bool:
    """Return whether a check is a bundled one. Of a plugin's own, nothing is known about causes and remedies."""
    return check in (*_OF_THE_ALGORITHM, *_OF_PRICING, "repeatable", "feasible") or "-oracle:" in check


def without_consequences(findings: dict[str, Finding], has_second_stage: bool) -> dict[str, Finding]:
    """Return the findings, with each check of pricing skipped that fails after an earlier check has failed."""
    findings = dict(findings)
    failed = [name for name, finding in findings.items() if finding.witness]
    if not has_second_stage and {MONOTONE, "a1-monotone"} <= set(failed):
        findings["a1-monotone"] = _moot(findings["a1-monotone"], SAME_AS_MONOTONE)
        failed.remove("a1-monotone")
    cause = next((name for name in failed if name in _OF_THE_ALGORITHM), None)
    for name in failed:
        if name not in _OF_PRICING and "-oracle:" not in name:
            continue
        if cause:
            findings[name] = _moot(findings[name], f"it cannot hold while {cause} fails")
        cause = cause or name
    return findings


def with_crashes_as_such(findings: dict[str, Finding]) -> dict[str, Finding]:
    """Move each crash to the check meant for it. Pricing may be the first to try the bid at which a stage fails."""
    findings = dict(findings)
    for name, finding in findings.items():
        if not (finding.witness and finding.witness.fault.crashed_at) or name in _OF_THE_ALGORITHM:
            continue
        meant = finding.witness.fault._crash_check  # noqa: SLF001
        if meant not in findings or findings[meant].skipped:
            meant = RUNS
        if meant in findings and not findings[meant].witness:
            findings[meant] = attrs.evolve(findings[meant], witness=finding.witness)
            findings[name] = _moot(finding, f"it cannot hold while {meant} fails")
    return findings


def _moot(finding: Finding, why: str) -> Finding:
    return attrs.evolve(finding, witness=None, skipped=why)
