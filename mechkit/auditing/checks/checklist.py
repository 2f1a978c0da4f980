"""Which checks a mechanism gets."""

from functools import partial

from mechkit.auditing.causes import NO_NEED_OF_STABILITY, NO_SECOND_STAGE
from mechkit.auditing.checks import payments, stages
from mechkit.auditing.checks.operators import operator_checks
from mechkit.auditing.checks.oracles import oracle_agrees
from mechkit.auditing.checks.owners import JOINT_LIES, RIVAL_LIES, no_joint_lie_gains, no_rivals_lie_gains
from mechkit.auditing.checks.protocol import Check
from mechkit.preparing.prepared import PreparedAuction

_MOST_FOR_EVERY_ORACLE = 500


def checklist(prepared: PreparedAuction) -> list[Check]:
    rule = prepared.rule
    alone = "" if rule.second else NO_SECOND_STAGE
    unstable = alone and NO_NEED_OF_STABILITY
    planned = "no bid reaches a planned stage" if rule.first.plan else ""
    is_large = len(prepared.auction.agents) > _MOST_FOR_EVERY_ORACLE
    unused = "it prices nothing here, and the input is large" if is_large else ""
    changes = f"with a {rule.side.words.change}"
    numbers = "numbers from 0" if rule.first.divides_work else "natural numbers"
    unpaid = "it gives no payments" if rule.not_truthful else ""
    if not unpaid:
        rule.payment_rule()  # one that a run would refuse must not pass here as untested
    has_reserves = any(agent.reserve is not None for agent in prepared.auction.agents)
    reserves = Check(
        "reserve",
        f"no price is beyond the {rule.side.words.reserve}",
        "with paid work",
        payments.no_price_beyond_the_reserve,
        True,
        unpaid,
    )
    joint_lies = Check(
        JOINT_LIES,
        "no owner's joint lie raises utility",
        "with paid work",
        no_joint_lie_gains,
        skipped=unpaid,
    )
    rival_lies = Check(
        RIVAL_LIES,
        "no lie by a winner or a loser raises utility",
        "with paid work",
        no_rivals_lie_gains,
        True,
        unpaid,
    )
    return [
        Check("runs", "no part crashes", "with work", stages.stages_run),
        Check(
            stages.REPEATABLE, "the same bids get the same answer", "with work", stages.stages_repeat, True
        ),
        Check("a1-integral", f"the workloads are {numbers}", "with work", stages.first_is_integral),
        Check(
            "a1-monotone", "the first stage is monotone", changes, stages.first_is_monotone, skipped=planned
        ),
        Check(
            "a1-stable",
            "the first stage is stable",
            "with work",
            stages.first_is_stable,
            skipped=unstable or planned,
        ),
        Check(
            "a2-binary",
            "the second stage uses an agent at most once",
            "with work",
            stages.second_is_binary,
            skipped=alone,
        ),
        Check(
            "a2-monotone",
            "the second stage is monotone",
            changes,
            stages.second_is_monotone,
            costly=True,
            skipped=alone,
        ),
        Check("monotone", "the whole algorithm is monotone", changes, stages.whole_is_monotone),
        *operator_checks(rule, changes),
        *(
            Check(
                f"a{stage + 1}-oracle:{oracle.name}",
                "its thresholds agree with solving again",
                "beside a threshold",
                partial(oracle_agrees, oracle, stage),
                costly=True,
                skipped=("" if stage else planned) or ("" if oracle is suited[0] else unused),
            )
            for stage, suited in enumerate([] if unpaid else rule.oracles)
            for oracle in suited
        ),
        Check(
            "truthful", "no misreport raises utility", "with paid work", payments.no_lie_gains, True, unpaid
        ),
        Check(
            "no-loss",
            "no truthful agent loses on its paid work",
            "with paid work",
            payments.no_truthful_loss,
            True,
            unpaid,
        ),
        *([reserves] if has_reserves and not rule.has_own_payment_rule else []),
        *([rival_lies] if any(agent.rivals for agent in prepared.auction.agents) else []),
        *([joint_lies] if prepared.options.terms.by_owner else []),
        Check("feasible", "the solution is feasible", "tested by the mechanism", stages.solution_is_feasible),
    ]
