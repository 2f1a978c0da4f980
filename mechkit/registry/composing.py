"""`compose`: wire parts, given by name or as objects, into a mechanism."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import attrs

from mechkit.core.mechanisms.adapting import own_settings
from mechkit.core.mechanisms.changing import on_one_side
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.mechanisms.resolving import picked_solution, stage_of, tested_by_its_part
from mechkit.core.operators.nesting import Nest
from mechkit.core.operators.operator import Operator, require_copyable
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.stages.kinds import (
    Assemble,
    CreateInstance,
    Feasible,
    FirstStage,
    Generator,
    InputCheck,
    SecondStage,
)
from mechkit.core.values.amounts import as_ratio
from mechkit.core.values.claim import PaymentFunction
from mechkit.errors import InputError, require_flag, unknown_name
from mechkit.registry import kinds
from mechkit.registry.loader import registry


def compose(
    first: str | FirstStage | Mechanism | Operator,
    create_instance: str | CreateInstance | None = None,
    second: str | SecondStage | None = None,
    *,
    name: str | None = None,
    summary: str = "",
    ratio: Fraction | float | str | None = None,
    citation: str = "",
    check: InputCheck | None = None,
    assemble: Assemble | None = None,
    feasible: Feasible | None = None,
    generator: Generator | None = None,
    oracles: Iterable[str | Oracle] = (),
    payment_rule: str | PaymentFunction = threshold_payment,
    not_truthful: str = "",
    solves: str = "",
    variant: Callable[..., Mechanism] | None = None,
    selling: bool = False,
    two_sided: bool = False,
    minimises_cost: bool = False,
    effort_settings: Iterable[str] = (),
    planned_ratio: Callable[[Fraction], Fraction | int] | None = None,
    columns: Iterable[str] | None = None,
) -> Mechanism:
    """Make a mechanism of one stage, or of a first stage, a CreateInstance and a second stage (Algorithm 1).

    Each part is an object or a registered name, and the first may be a whole mechanism or an `Operator`.

    - `ratio`, `citation`: the proven approximation ratio, which may be text such as "ln n", and its source.
    - `planned_ratio`: the ratio if it is `planned`, as a function of the factor r by which the ratios of bid to figure
      differ.
    - `check`: an input check beside the first stage's own.
    - `columns`: the public columns that it reads, beside those that its stages and parts declare. `()` is none.
    - `assemble`, `feasible`: build the final solution, and test it. By default, those of `create_instance`.
      With a third parameter `rng`, `assemble` can round a fractional allocation by lot.
    - `generator`: instances for the audit. By default, the first stage's.
    - `oracles`: preferred to the registered ones, for the stages that they serve.
    - `payment_rule`: a `PaymentRule`, its name, or any function of a `Claim`, to study other rules. Any but the
      default is suspect.
    - `not_truthful`: the reason why this algorithm gives solutions but no payments.
    - `solves`: a label that mechanisms for the same problem share, so that `compare` can tell whose optimum counts.
    - `variant`: a function of this mechanism and the problem, giving the mechanism to run. Its further
      parameters are the settings that a user may give.
    - `effort_settings`: those settings that never change a result, such as a time limit at which a solver gives up.
      A checkpoint resumes under other values of them.
    - `selling`: the agents are buyers. A higher bid wins more, and the payments are theirs.
    - `two_sided`: some agents buy and some sell, as `problem["side"][agent]` says. Each is priced on its own side.
    - `minimises_cost`: the whole finds the cheapest of a range of solutions that no bid changes, or if selling the
      most valuable. It can then pay by owner, and be a term of a switch's score. A lone first stage passes it on.

    Returns a `Mechanism`. Raises `InputError` if a name is unknown, or if the parts do not fit together.

    Examples:
        >>> compose("mst", "odd-vertices", "path-matching")
        mechanism 'mst+odd-vertices+path-matching'
    """
    require_flag(selling, "selling")
    require_flag(two_sided, "two_sided")
    require_flag(minimises_cost, "minimises_cost")
    find = registry().get
    a1 = _first_stage(first, name)
    link = None if create_instance is None else find(kinds.CREATE_INSTANCE, create_instance)
    a2 = None if second is None else find(kinds.SECOND_STAGE, second)
    givers = a1.operator.givers if a1.operator else ()
    if givers and a1.operator.picks_one and not (link or assemble):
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
        payment_rule=as_payment_rule(payment_rule),
        not_truthful=not_truthful or next((each.not_truthful for each in givers if each.not_truthful), ""),
        solves=solves,
        variant=variant,
        minimises_cost=minimises_cost or derived,
        planned_ratio=planned_ratio,
        derived_minimises_cost=derived,
        own_columns=columns,
        effort_settings=(effort_settings,) if isinstance(effort_settings, str) else tuple(effort_settings),
    )
    for setting in made.effort_settings:
        if setting not in own_settings(made):
            raise unknown_name(f"setting of the variant of {made.name}:", setting, own_settings(made))
    return on_one_side(made, bool(selling), bool(two_sided))


def as_mechanism(given: str | Mechanism | FirstStage | Operator) -> Mechanism:
    """Return the mechanism that is meant. A name is a mechanism's, or else a first stage's."""
    if isinstance(given, FirstStage | Operator) or (
        isinstance(given, str)
        and not registry().has(kinds.MECHANISM, given)
        and registry().has(kinds.FIRST_STAGE, given)
    ):
        return compose(given)
    mechanism: Mechanism = registry().get(kinds.MECHANISM, given)
    return mechanism


def as_payment_rule(given: str | PaymentFunction) -> PaymentFunction:
    rule: PaymentFunction = given if callable(given) else registry().get(kinds.PAYMENT_RULE, given)
    return rule


def _stage_running(operator: Operator, name: str | None) -> FirstStage:
    require_copyable(operator)
    if not operator.parts:
        raise InputError(f"a {operator.word} needs at least one mechanism")
    parts = {id(part): as_mechanism(part) for part in operator.parts}  # one that is given twice stays one
    operator = operator.with_parts(parts[id(part)] for part in operator.parts)
    return stage_of(operator, name or f"{operator.word}({', '.join(part.name for part in operator.givers)})")


def _first_stage(given: str | FirstStage | Mechanism | Operator, name: str | None) -> FirstStage:
    """Return the first stage that is meant. A name is a first stage's, or else a mechanism's."""
    if isinstance(given, Operator):
        return _stage_running(given, name)
    if (
        isinstance(given, str)
        and not registry().has(kinds.FIRST_STAGE, given)
        and registry().has(kinds.MECHANISM, given)
    ):
        given = registry().get(kinds.MECHANISM, given)
    if isinstance(given, Mechanism):
        nested = stage_of(Nest([given]), given.name)
        return attrs.evolve(nested, minimises_cost=given.minimises_cost)
    stage: FirstStage = registry().get(kinds.FIRST_STAGE, given)
    return stage
