"""The hypotheses of the operators' own lemmas. That of nesting is a first stage's stability."""

from fractions import Fraction
from itertools import permutations

from mechkit.auditing.checks.stages import monotone_cases
from mechkit.auditing.findings import Cases, Fault, end_on_exit
from mechkit.auditing.sweep import AgentSweep
from mechkit.core.composition.algorithm import compositions_in
from mechkit.core.composition.rule import Rule
from mechkit.core.operators.switch import Switch
from mechkit.core.values.amounts import show
from mechkit.core.values.workloads import Workloads
from mechkit.errors import MechkitError

_MOST_BIDS = 8
_OFF_EVERY_TIE = 1009


def parts_are_monotone(sweep: AgentSweep) -> Cases:
    _, *parts = compositions_in(sweep.rule)
    for part in parts:
        found = _workloads(sweep, part, _bids(sweep))
        yield from monotone_cases(
            sweep, repr(part), ((bid, each[sweep.agent]) for bid, each in found.items())
        )


def scores_are_optimal(sweep: AgentSweep) -> Cases:
    for part in (term for switch in switches_in(sweep.rule) for term in switch.terms):
        for (bid, own), (other_bid, other) in permutations(_workloads(sweep, part, _bids(sweep)).items(), 2):
            if sweep.side.is_better(sweep.bids(bid).cost(other), sweep.bids(bid).cost(own)):
                text = (
                    f"at a bid of {show(bid)}, {part!r} misses its own better solution at {show(other_bid)}"
                )
                yield Fault(text, (bid, other_bid))
            else:
                yield own != other


def lemma_applies(sweep: AgentSweep) -> Cases:
    bids = [bid + sweep.step / _OFF_EVERY_TIE for bid in _bids(sweep)]
    bids = [bid for bid in bids if bid in sweep.domain]
    for switch in switches_in(sweep.rule):
        found = [_workloads(sweep, part, bids) for part in switch.parts]
        for bid in (bid for bid in bids if all(bid in each for each in found)):
            usual, other, *terms = (each[bid][sweep.agent] for each in found)
            slope = switch.score(terms)
            if slope * (other - usual) * sweep.side.sign < 0:
                text = (
                    f"at a bid of {show(bid)} the score {'rises' if slope > 0 else 'falls'}, but "
                    f"{switch.parts[0]!r} gives it {usual} and {switch.parts[1]!r} gives it {other}"
                )
                yield Fault(text, (bid - sweep.step / _OFF_EVERY_TIE,), (usual, other))
            else:
                yield bool(slope)


def switches_in(rule: Rule) -> list[Switch]:
    return [each for each in rule.descendants() if isinstance(each, Switch)]


def _bids(sweep: AgentSweep) -> list[Fraction]:
    spread = sorted(sweep.runs)[:: 1 + len(sweep.runs) // _MOST_BIDS]
    return sorted({*sweep.asked, *spread, max(sweep.runs)})


def _workloads(sweep: AgentSweep, part: Rule, bids: list[Fraction]) -> dict[Fraction, Workloads]:
    found = {}
    for bid in bids:
        sweep.budget.spend()
        try:
            found[bid] = part.allocate(sweep.problem, sweep.bids(bid)).workloads
        except MechkitError as error:
            end_on_exit(error)  # another check reports the others
    return found
