"""The plugin that brings the bundled checks. Each one's variant says which mechanisms get it, and in what words."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import attrs

from mechkit.auditing.causes import NO_NEED_OF_STABILITY, NO_SECOND_STAGE, WITHDRAWALS
from mechkit.auditing.checks import operators, owners, payments, stages
from mechkit.auditing.checks.oracles import oracle_agrees
from mechkit.auditing.checks.withdrawals import no_withdrawal_gains
from mechkit.core.composition.algorithm import Composition
from mechkit.core.payments.owners import unfit_for_owners
from mechkit.core.values.bidding import owners_of_several_offers
from mechkit.core.values.side import market_of
from mechkit.preparing.prepared import PreparedAuction
from mechkit.registry.check import Check
from mechkit.registry.hookspecs import hookimpl

_MOST_FOR_EVERY_ORACLE = 500
_PLANNED = "no bid reaches a planned stage"
Variant = Callable[[Check, PreparedAuction], Iterable[Check]]


def _variant(
    only_if: Callable[[PreparedAuction], object] = lambda audited: True,
    skipped: Callable[[Composition], str] = lambda rule: "",
) -> Variant:
    """Return a variant that leaves a check out or skips it, and fills the mechanism's own words into its texts."""

    def variant(check: Check, audited: PreparedAuction) -> Iterable[Check]:
        if not only_if(audited):
            return []
        rule = audited.rule
        claim = check.claim.replace("the reserve", f"the {market_of(rule.first).words.reserve}")
        if rule.first.divides_work:
            claim = claim.replace("natural numbers", "numbers from 0")
        telling_means = check.telling_means.format(change=market_of(rule.first).words.change)
        return [attrs.evolve(check, claim=claim, telling_means=telling_means, skipped=skipped(rule))]

    return variant


def _if_planned(rule: Composition) -> str:
    return _PLANNED if rule.first.plan else ""


def _if_alone(rule: Composition) -> str:
    return "" if rule.second else NO_SECOND_STAGE


def _if_stability_is_moot(rule: Composition) -> str:
    return _if_planned(rule) if rule.second else NO_NEED_OF_STABILITY


def _if_unpaid(rule: Composition) -> str:
    if rule.not_truthful:
        return "it gives no payments"
    rule.payment_rule()  # one that a run would refuse must not pass here as untested
    return ""


def _has_reserves(audited: PreparedAuction) -> bool:
    agents = audited.auction.agents
    return any(agent.reserve is not None for agent in agents) and not audited.rule.has_own_payment_rule


def _one_for_each_oracle(check: Check, audited: PreparedAuction) -> Iterator[Check]:
    rule, is_large = audited.rule, len(audited.auction.agents) > _MOST_FOR_EVERY_ORACLE
    for stage, suited in enumerate([] if rule.not_truthful else rule.oracles):
        for oracle in suited:
            skipped = "" if stage else _if_planned(rule)
            if is_large and oracle is not suited[0]:
                skipped = skipped or "it prices nothing here, and the input is large"
            name = f"a{stage + 1}-oracle:{oracle.name}"
            yield attrs.evolve(
                check, name=name, cases=partial(check.cases, oracle=oracle, stage=stage), skipped=skipped
            )


def _for_owners_of_several(check: Check, audited: PreparedAuction) -> Iterator[Check]:
    if owners_of_several_offers(audited.auction):
        skipped = "a run cannot pay it by owner" if unfit_for_owners(audited.rule) else ""
        if not audited.options.terms.by_owner:
            skipped = "like joint-lies, it needs --by-owner"
        yield attrs.evolve(check, cases=partial(check.cases, done=set()), skipped=skipped)


@hookimpl
def register_checks() -> list[Check]:
    of_work = partial(Check, telling_means="with work", variant=_variant())
    of_changes = partial(Check, telling_means="with a {change}", variant=_variant())
    of_payments = partial(
        Check, telling_means="with paid work", costly=True, variant=_variant(skipped=_if_unpaid)
    )
    of_switches = partial(
        Check, costly=True, variant=_variant(lambda audited: operators.switches_in(audited.rule))
    )
    with_parts = _variant(lambda audited: audited.rule.parts)
    with_rivals = _variant(lambda audited: any(agent.rivals for agent in audited.auction.agents), _if_unpaid)
    by_owner = _variant(lambda audited: audited.options.terms.by_owner, _if_unpaid)
    return [
        of_work("runs", "no part crashes", stages.stages_run),
        of_work(stages.REPEATABLE, "the same bids get the same answer", stages.stages_repeat, costly=True),
        of_work("a1-integral", "the workloads are natural numbers", stages.first_is_integral),
        of_changes(
            "a1-monotone",
            "the first stage is monotone",
            stages.first_is_monotone,
            variant=_variant(skipped=_if_planned),
        ),
        of_work(
            "a1-stable",
            "the first stage is stable",
            stages.first_is_stable,
            variant=_variant(skipped=_if_stability_is_moot),
        ),
        of_work(
            "a2-binary",
            "the second stage uses an agent at most once",
            stages.second_is_binary,
            variant=_variant(skipped=_if_alone),
        ),
        of_changes(
            "a2-monotone",
            "the second stage is monotone",
            stages.second_is_monotone,
            costly=True,
            variant=_variant(skipped=_if_alone),
        ),
        of_changes("monotone", "the whole algorithm is monotone", stages.whole_is_monotone),
        of_changes(
            "parts-monotone",
            "each of its mechanisms is monotone",
            operators.parts_are_monotone,
            costly=True,
            variant=with_parts,
        ),
        of_switches(
            "score-optimal",
            "the score's mechanisms are optimal",
            operators.scores_are_optimal,
            telling_means="with a choice",
        ),
        of_switches(
            "switch-lemma",
            "the score moves as the lemma needs",
            operators.lemma_applies,
            telling_means="with a slope",
        ),
        Check(
            "oracles",
            "its thresholds agree with solving again",
            oracle_agrees,
            telling_means="beside a threshold",
            costly=True,
            variant=_one_for_each_oracle,
        ),
        of_payments("truthful", "no misreport raises utility", payments.no_lie_gains),
        of_payments("no-loss", "no truthful agent loses on its paid work", payments.no_truthful_loss),
        of_payments(
            "reserve",
            "no price is beyond the reserve",
            payments.no_price_beyond_the_reserve,
            variant=_variant(_has_reserves, _if_unpaid),
        ),
        of_payments(
            owners.RIVAL_LIES,
            "no lie by a winner or a loser raises utility",
            owners.no_rivals_lie_gains,
            variant=with_rivals,
        ),
        of_payments(
            owners.JOINT_LIES,
            "no owner's joint lie raises utility",
            owners.no_joint_lie_gains,
            costly=False,
            variant=by_owner,
        ),
        of_payments(
            WITHDRAWALS,
            "no owner gains by withdrawing offers",
            no_withdrawal_gains,
            variant=_for_owners_of_several,
        ),
        Check(
            "feasible",
            "the solution is feasible",
            stages.solution_is_feasible,
            telling_means="tested by the mechanism",
        ),
    ]
