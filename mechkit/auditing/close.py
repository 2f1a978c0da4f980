"""The close search: plain solves of A1 at ties and beside kinks, where a fault can hide on a thin set of bids.

It starts from the sweeps of the deep search. Whatever it finds is handed to the checks, which confirm it.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from random import Random

import attrs
import numpy as np

from mechkit.auditing.budget import Budget, Exhausted, weight_of
from mechkit.auditing.subjects import AuditTarget
from mechkit.auditing.sweep import AgentSweep, is_monotone
from mechkit.core.values.bids import total_size

_AGENTS_AT_A_TIE = 10
_LARGEST = Fraction(10**100)  # kinks are located in floats
_KINK, _NOISE, _FINEST = 0.1, 1e-7, 1e-5
"""The relative change of slope that may be a kink, the error of a workload, and how closely a kink is located."""


def close_suspects(sweeps: list[AgentSweep], spent: Budget, rng: Random) -> Iterator[AuditTarget]:
    """Yield auctions whose A1 seems to be at fault at a tie, or beside a kink."""
    budget = spent.anew(1, timed=False)  # the audit's own clock runs on
    with suppress(Exhausted):
        for swept in rng.sample(sweeps, len(sweeps)):
            budget.weight = weight_of(len(swept.profile))
            search = _beside_kinks if swept.rule.first.continuous else _at_ties
            for sweep in search(swept, budget, rng):
                if bids := _suspect_bids(sweep):
                    yield AuditTarget([sweep.prepared], [sweep.agent], probes=bids)
                if spent.is_late():
                    spent.timed_out = True
                    return


def _suspect_bids(sweep: AgentSweep) -> list[Fraction]:
    for (low, left), (high, right) in pairwise(sweep.firsts()):
        before, after = left.workloads[sweep.agent], right.workloads[sweep.agent]
        is_unstable = sweep.prepared.rule.second and before == after and left != right
        if is_unstable or not is_monotone(sweep.rule, before, after):
            return [low, high]
    return [bid for bid, run in sweep.runs.items() if run.error][:1]


def _at_ties(swept: AgentSweep, budget: Budget, rng: Random) -> Iterator[AgentSweep]:
    """Put the agent at each of its thresholds, where two solutions tie. Yield the others' sweeps of A1 there."""
    if not swept.rule.second or swept.prepared.options.agents is not None:
        return
    bids, terms = swept.auction.bids, swept.prepared.bidding.terms
    others = [agent for agent in range(len(bids)) if agent != swept.agent]
    for tie in swept.thresholds():
        # A saved witness has decimal bids, and most rules keep a tie if all bids are scaled.
        parts = (tie * bids.denominator).denominator
        scale = parts // math.gcd(parts, 10 ** parts.bit_length())
        tied = [bid * scale for bid in bids.replace(swept.agent, tie)]
        moved = [(new, each) for old, new, each in zip(bids, tied, terms, strict=True) if new != old]
        if not all(each.lowest <= bid <= each.highest and bid in swept.domain for bid, each in moved):
            continue
        prepared = attrs.evolve(swept.prepared, auction=swept.auction.with_bids(tied))
        for agent in rng.sample(others, min(len(others), _AGENTS_AT_A_TIE)):
            sweep = AgentSweep(prepared, agent, (), budget, swept.traits)
            sweep.rule = attrs.evolve(sweep.rule, second=None)
            sweep.explore(rng, rivals=0)
            yield sweep


def _beside_kinks(swept: AgentSweep, budget: Budget, rng: Random) -> Iterator[AgentSweep]:
    """Locate each kink in any agent's workload by bisection, and probe at ever smaller distances on both sides."""
    sweep = AgentSweep(swept.prepared, swept.agent, (), budget, swept.traits)
    far = min(4 * total_size(sweep.profile) + 1, _LARGEST)
    least, most = float(sweep.domain.least), float(sweep.nearest(far))
    sweep.probe(_rounded(least + (most - least) * 0.7**power) for power in range(25))
    count = 0
    while len(sweep.runs) > count:
        kinks, count = _kinks(sweep), len(sweep.runs)
        for low, bid, high in kinks:
            if high - low > _FINEST * bid:
                sweep.probe(_rounded((bid + end) / 2) for end in (low, high))
    for bid in {f"{bid:.3g}": bid for _, bid, _ in kinks}.values():  # neighbours show the same kink
        distances = [0.3 * 0.85 ** (power + rng.random()) for power in range(50)]
        sweep.probe(_rounded(bid * (1 + sign * distance)) for distance in distances for sign in (-1, 1))
    yield sweep


def _rounded(bid: float) -> Fraction:
    return Fraction(f"{bid:.8g}")  # few digits, for a witness that can be read


def _kinks(sweep: AgentSweep) -> list[list[float]]:
    """Return each bid at which the slope of some agent's workload changes sharply, between its two neighbours."""
    by_bid = {float(bid): list(first.workloads) for bid, first in sweep.firsts()}
    bids, work = list(by_bid), np.array(list(by_bid.values()), dtype=float, ndmin=2)
    widths = np.diff(bids)[:, None]
    slopes, noise = np.diff(work, axis=0) / widths, _NOISE * work[1:] / widths
    least = _KINK * (abs(slopes[1:]) + abs(slopes[:-1])) + noise[1:] + noise[:-1]
    return [bids[at : at + 3] for at in np.flatnonzero((abs(np.diff(slopes, axis=0)) > least).any(axis=1))]
