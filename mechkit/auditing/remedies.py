"""Advice that has been tried. Each remedy is named only if the audit, run again with it, no longer finds the fault."""

from collections.abc import Callable
from fractions import Fraction

import attrs

from mechkit.auditing.causes import MONOTONE, is_of_the_theory
from mechkit.auditing.findings import Finding, Witness
from mechkit.auditing.report import AuditReport
from mechkit.core.mechanisms.changing import on_one_domain, with_all_stages
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.amounts import power_of_ten_above
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.core.values.side import side_of
from mechkit.core.values.within import shared_domain
from mechkit.errors import InputError

_MOST_NARROWINGS = 5
_FAR, _FINE = 10**6, 10**4
"""The factors by which a bid must be larger or finer than ordinary ones to be extreme, if no stage crashes at it."""

Again = Callable[[Mechanism], AuditReport]


def with_a_domain(report: AuditReport, again: Again, ordinary: Bids) -> AuditReport:
    """Narrow the domain until no check fails at an extreme bid, and return the report within it, with that advice."""
    domain, latest, first = ANY_BID, report, None
    if min(ordinary) < 0:
        return report  # the domains that it would try hold no negative bid
    for _ in range(_MOST_NARROWINGS):
        own = [each for each in latest.failures if is_of_the_theory(each.check)]
        narrowings = ((each, _avoiding(each.witness, ordinary)) for each in own if each.witness)
        finding, narrower = next((pair for pair in narrowings if pair[1]), (None, None))
        if finding is None or narrower is None:
            break
        try:
            mechanism = on_one_domain(report.mechanism, shared_domain(domain, narrower))
            if mechanism.first.domain == domain:
                break
            domain, latest = mechanism.first.domain, again(mechanism)
        except InputError:
            break
        first = first or finding
    if first is None or latest.findings[first.check].witness or latest.verdict == "inconclusive":
        return report
    advice = (
        "That happens only at bids far from the ordinary ones. If they make no sense for the rule, declare those "
        f"that do: first_stage(domain=mechkit.{domain!r}). The other checks were made within that domain"
    )
    findings = {**latest.findings, first.check: _advised(first, advice)}
    return attrs.evolve(latest, mechanism=report.mechanism, findings=findings)


def _avoiding(witness: Witness, ordinary: Bids) -> Domain | None:
    crashed_at = witness.fault.crashed_at
    bids = list(crashed_at or (*witness.auction.bids, *witness.fault.bids))
    if min(bids) < 0:
        return None
    grid, top = Fraction(1, ordinary.denominator), max(ordinary) or Fraction(1)
    least, finest = min((bid for bid in ordinary if bid), default=top), max(bid.denominator for bid in bids)
    lower = Domain(
        high=max(top, min(power_of_ten_above(max(*bids, top)) / 10, 100 * power_of_ten_above(top)))
    )
    if crashed_at and not min(bids):
        return Domain(low=min(least, grid))
    if max(bids) > _FAR * top:
        return lower
    if finest > _FINE * ordinary.denominator:
        return Domain(step=min(grid, Fraction(1, 100)))
    if not crashed_at:
        return None
    if max(bids) > top:
        return lower
    if min(bids) < least:
        return Domain(low=least)
    return Domain(step=grid) if ordinary.denominator % finest else None


def with_the_other_side(report: AuditReport, again: Again) -> AuditReport:
    """Advise the other side of the market if the audit passes there. A rule on the wrong side fails at once."""
    finding, mechanism = report.findings.get(MONOTONE), report.mechanism
    if not (finding and finding.witness and finding.witness._never_goes_the_right_way):  # noqa: SLF001
        return report
    if mechanism.two_sided:
        return report
    try:
        passes = again(with_all_stages(mechanism, selling=not mechanism.selling)).passed
    except InputError:
        passes = False
    if not passes:
        return report
    advice = f"{side_of(mechanism).words.other_side}: it then passes this audit"
    return attrs.evolve(report, findings={**report.findings, MONOTONE: _advised(finding, advice)})


def _advised(finding: Finding, advice: str) -> Finding:
    assert finding.witness
    fault = attrs.evolve(finding.witness.fault, text=f"{finding.witness.fault.text}. {advice}")
    return attrs.evolve(finding, witness=attrs.evolve(finding.witness, fault=fault))
