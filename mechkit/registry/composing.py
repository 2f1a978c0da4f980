"""`compose`: wire parts, given by name or as objects, into a mechanism."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from mechkit.core.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments import PaymentRule, threshold_payment
from mechkit.core.stages import Assemble, Check, CreateInstance, Feasible, FirstStage, Generator, SecondStage
from mechkit.registry import kinds
from mechkit.registry.loader import registry


def compose(
    first: str | FirstStage,
    create_instance: str | CreateInstance | None = None,
    second: str | SecondStage | None = None,
    *,
    name: str | None = None,
    summary: str = "",
    ratio: Fraction | int | str | None = None,
    citation: str = "",
    check: Check | None = None,
    assemble: Assemble | None = None,
    feasible: Feasible | None = None,
    generator: Generator | None = None,
    oracles: Iterable[str | Oracle] = (),
    payment_rule: PaymentRule = threshold_payment,
    not_truthful: str = "",
    solves: str = "",
    variant: Callable[..., Mechanism] | None = None,
) -> Mechanism:
    """The mechanism A2 ⋄ A1 of Algorithm 1, or A1 alone, with payments by Theorem 3.3.

    - `ratio`, `citation`: the proven approximation ratio, and where the proof is.
    - `check`: an input check beside the first stage's own.
    - `assemble`, `feasible`: build the final solution, and test it. By default, those of `create_instance`.
    - `generator`: instances for the audit. By default, the first stage's.
    - `oracles`: preferred to the registered ones, for the stages that they serve.
    - `payment_rule`: a function of a `Claim`, to study other rules. Any but the default is suspect.
    - `not_truthful`: the reason why this algorithm gives solutions but no payments.
    - `solves`: a label that mechanisms for the same problem share, so that `compare` can tell whose optimum counts.
    - `variant`: a function of this mechanism and the problem, giving the mechanism to run. Its further
      parameters are the settings that a user may give.

    >>> compose("mst", "odd-vertices", "path-matching")
    mechanism 'mst+odd-vertices+path-matching'
    """
    find = registry().get
    a1: FirstStage = find(kinds.FIRST_STAGE, first)
    link = None if create_instance is None else find(kinds.CREATE_INSTANCE, create_instance)
    a2 = None if second is None else find(kinds.SECOND_STAGE, second)
    return Mechanism(
        name or "+".join(part.name for part in (a1, link, a2) if part),
        a1,
        link,
        a2,
        summary=summary,
        ratio=None if ratio is None else Fraction(ratio),
        citation=citation,
        check=check,
        assemble=assemble or (link.assemble if link else None),
        feasible=feasible or (link.feasible if link and not assemble else None),
        generator=generator or a1.generator,
        oracles=tuple(find(kinds.ORACLE, oracle) for oracle in oracles),
        payment_rule=payment_rule,
        not_truthful=not_truthful,
        solves=solves,
        variant=variant,
    )
