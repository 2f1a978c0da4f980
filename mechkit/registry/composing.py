"""`compose`: wire parts, given by name or as objects, into a mechanism."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import attrs

from mechkit.core.mechanisms.combination import Combination
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.mechanisms.resolving import picked_solution, tested_by_its_part
from mechkit.core.operators.nesting import Nest
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.stages.kinds import (
    Assemble,
    Check,
    CreateInstance,
    Feasible,
    FirstStage,
    Generator,
    SecondStage,
)
from mechkit.core.values.amounts import as_ratio
from mechkit.core.values.claim import PaymentRule
from mechkit.errors import require_flag, unknown_name
from mechkit.registry import kinds
from mechkit.registry.loader import registry


def compose(
    first: str | FirstStage | Mechanism,
    create_instance: str | CreateInstance | None = None,
    second: str | SecondStage | None = None,
    *,
    name: str | None = None,
    summary: str = "",
    ratio: Fraction | float | str | None = None,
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
    selling: bool = False,
    minimises_cost: bool = False,
    effort_settings: Iterable[str] = (),
    planned_ratio: Callable[[Fraction], Fraction | int] | None = None,
) -> Mechanism:
    """Make a mechanism of one stage, or of a first stage, a CreateInstance and a second stage (Algorithm 1).

    Each part is an object or a registered name, and the first may be a whole mechanism.

    - `ratio`, `citation`: the proven approximation ratio, which may be text such as "ln n", and its source.
    - `planned_ratio`: the ratio if it is `planned`, as a function of the factor r by which the ratios of bid to figure
      differ.
    - `check`: an input check beside the first stage's own.
    - `assemble`, `feasible`: build the final solution, and test it. By default, those of `create_instance`.
    - `generator`: instances for the audit. By default, the first stage's.
    - `oracles`: preferred to the registered ones, for the stages that they serve.
    - `payment_rule`: a function of a `Claim`, to study other rules. Any but the default is suspect. It may have
      a method `not_truthful(stage)` that gives a reason, which the outcome then shows. `stage` is None unless the
      mechanism is one stage alone.
    - `not_truthful`: the reason why this algorithm gives solutions but no payments.
    - `solves`: a label that mechanisms for the same problem share, so that `compare` can tell whose optimum counts.
    - `variant`: a function of this mechanism and the problem, giving the mechanism to run. Its further
      parameters are the settings that a user may give.
    - `effort_settings`: those settings that never change a result, such as a time limit at which a solver gives up.
      A checkpoint resumes under other values of them.
    - `selling`: the agents are buyers. A higher bid wins more, and the payments are theirs.
    - `minimises_cost`: the whole finds the cheapest of a range of solutions that no bid changes, or if selling the
      most valuable. It can then pay by owner, and be a term of a switch's score. A lone first stage passes it on.

    Returns a `Mechanism`. Raises `InputError` if a name is unknown, or if the parts do not fit together.

    Examples:
        >>> compose("mst", "odd-vertices", "path-matching")
        mechanism 'mst+odd-vertices+path-matching'
    """
    require_flag(selling, "selling")
    require_flag(minimises_cost, "minimises_cost")
    find = registry().get
    a1 = _first_stage(first)
    link = None if create_instance is None else find(kinds.CREATE_INSTANCE, create_instance)
    a2 = None if second is None else find(kinds.SECOND_STAGE, second)
    givers = a1.operator.givers if a1.operator else ()
    if givers and a1.operator.kind.picks_one and not (link or assemble):
        if any(each.assemble or each.feasible for each in givers):
            assemble = picked_solution
        if all(each.feasible for each in givers):
            feasible = feasible or tested_by_its_part
    derived = a2 is None and (a1.operator or a1).minimises_cost
    made = Mechanism(
        name or "+".join(part.name for part in (a1, link, a2) if part),
        a1,
        link,
        a2,
        summary=summary,
        ratio=as_ratio(ratio),
        citation=citation,
        check=check,
        assemble=assemble or (link.assemble if link else None),
        feasible=feasible or (link.feasible if link and not assemble else None),
        generator=generator or a1.generator,
        oracles=tuple(find(kinds.ORACLE, oracle) for oracle in oracles),
        payment_rule=payment_rule,
        not_truthful=not_truthful or next((each.not_truthful for each in givers if each.not_truthful), ""),
        solves=solves,
        variant=variant,
        minimises_cost=minimises_cost or derived,
        planned_ratio=planned_ratio,
        derived_minimises_cost=derived,
        effort_settings=(effort_settings,) if isinstance(effort_settings, str) else tuple(effort_settings),
    )
    for setting in made._effort_settings:
        if setting not in made._own_settings:
            raise unknown_name(f"setting of the variant of {made.name}:", setting, made._own_settings)
    return made._on_one_side(bool(selling))


def _first_stage(given: str | FirstStage | Mechanism) -> FirstStage:
    """A name is a first stage's, or else a mechanism's."""
    if (
        isinstance(given, str)
        and not registry().has(kinds.FIRST_STAGE, given)
        and registry().has(kinds.MECHANISM, given)
    ):
        given = registry().get(kinds.MECHANISM, given)
    if isinstance(given, Mechanism):
        nested = Combination(Nest, (given,)).as_stage(given.name)
        return attrs.evolve(nested, minimises_cost=given.minimises_cost)
    stage: FirstStage = registry().get(kinds.FIRST_STAGE, given)
    return stage
