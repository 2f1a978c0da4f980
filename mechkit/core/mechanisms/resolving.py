"""`resolve`: the one step from a declared mechanism to the tree of rules that runs. No bid has a say in it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

import attrs

from mechkit.core.composition.algorithm import Composition
from mechkit.core.composition.inner import from_parts, running, solve_by
from mechkit.core.mechanisms.adapting import decisive_settings
from mechkit.core.mechanisms.changing import on_one_domain, with_all_stages
from mechkit.core.mechanisms.mechanism import Mechanism, stated_optimality
from mechkit.core.mechanisms.seeds import Seeds, lot_name
from mechkit.core.operators.operator import Operator, kind_of_work
from mechkit.core.operators.planning import planned
from mechkit.core.operators.switch import Switch
from mechkit.core.oracles import GENERIC_ORACLES
from mechkit.core.oracles.protocol import Oracle, Stage
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import FirstStage, Plan, SecondStage
from mechkit.core.stages.signatures import has_parameter
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.bids import Bids
from mechkit.core.values.domain import ANY_BID
from mechkit.core.values.roster import Roster
from mechkit.core.values.workloads import Solution
from mechkit.errors import InputError, UnfitError

SomeStage = TypeVar("SomeStage", FirstStage, SecondStage)
Suited: TypeAlias = Callable[[Stage, Sequence[Oracle]], tuple[Oracle, ...]]
"""A function that, given a stage and its mechanisms' own oracles, returns all that suit the stage, best first."""


@attrs.frozen
class Resources:
    """What resolving needs at every node of the tree. `on_figures` says that the node is planned, and sees no bid."""

    suited: Suited
    roster: Roster
    on_figures: bool = False


def resolve(
    mechanism: Mechanism, problem: Any, settings: Mapping[str, Any], seed: int, resources: Resources
) -> Composition:
    """Return the tree of rules that runs. Raise `InputError` unless the adapted mechanism accepts the problem."""
    adapted = on_one_domain(mechanism.adapted(problem, settings))
    _check_create_instances(adapted, problem, adapted.name)
    adapted.check_problem(problem)
    decisive = {name: settings[name] for name in decisive_settings(mechanism) if name in settings}
    rule, mirror = _composition(adapted, Seeds(str(seed)), resources, ()), None
    if adapted.two_sided:
        mirror = _composition(with_all_stages(adapted, selling=True), Seeds(str(seed)), resources, ())
    return attrs.evolve(rule, settings=decisive, mirror=mirror)


def stage_of(operator: Operator, name: str) -> FirstStage:
    """Return the first stage by which a declared mechanism holds an operator over other mechanisms."""
    parts = operator.parts
    return FirstStage(
        partial(_solve_as_declared, operator),
        name=name,
        takes=next((part.first.takes for part in parts if part.first.takes is not object), object),
        stable=all(part.first.stable for part in operator.givers),
        generator=next((part.generator for part in parts if part.generator), None),
        operator=operator,
        **kind_of_work(operator),
    )


def _solve_as_declared(operator: Operator, problem: Any, bids: Bids) -> Solution:
    """Solve by an unresolved operator. No run does, but it lets a program call `mechanism.first` as on any other."""
    resources = Resources(lambda stage, own: (), Roster([str(at + 1) for at in range(len(bids))]))
    return solve_by(_operator(operator, "", Seeds(None), resources, ()), problem, bids)


def _operator(
    declared: Operator, name: str, seeds: Seeds, resources: Resources, oracles: Sequence[Oracle]
) -> Operator:
    """Return the operator over its resolved parts. `oracles` are those of the mechanisms above it."""
    givers = declared.givers
    parts: list[Composition] = []
    seeds = seeds.shared_between(givers, declared.parts[len(givers) :])
    for position, part in enumerate(declared.parts):
        if position >= len(givers) and part in givers:
            parts.append(parts[givers.index(part)])  # what is scored must be what runs
        else:
            parts.append(_composition(part, seeds.of_part(position), resources, oracles))
    seed = seeds.seed_of(lot_name(name, declared.weights), "lot") if declared.draws_lots else None
    return attrs.evolve(declared, parts=parts, public_seed=seed).prepared(resources.roster)


def _composition(
    mechanism: Mechanism, seeds: Seeds, resources: Resources, above: Sequence[Oracle]
) -> Composition:
    oracles = [*above, *mechanism.oracles]
    is_planned = mechanism.plan_by is not None
    of_first = attrs.evolve(resources, on_figures=True) if is_planned and mechanism.second else resources
    first = _prepared(mechanism.first, seeds, "first", of_first)
    if first.operator:
        first = running(first, _operator(first.operator, first.name, seeds, of_first, oracles))
    second = mechanism.second and _prepared(mechanism.second, seeds, "second", resources)
    suited = [() if first.continuous else resources.suited(first, oracles)]
    if first.operator and first.operator.has_curves and first.domain.step:
        # Between two steps the price depends on which parts are optimal, and a generic oracle cannot see the parts.
        suited[0] = tuple(
            dict.fromkeys(from_parts if each in GENERIC_ORACLES else each for each in suited[0])
        )
    if second:
        suited.append(resources.suited(second, oracles))
    if mechanism.plan_by is not None and second:
        first = attrs.evolve(
            first, plan=Plan(Bids.of(resources.roster.column(mechanism.plan_by, "--plan-by")))
        )
        suited[0] = (planned,)
    elif is_planned:
        _require_parts_to_plan(mechanism)
    return Composition(
        name=mechanism.name,
        first=first,
        create_instance=mechanism.create_instance,
        second=second,
        domain=mechanism.first.domain,
        oracles=tuple(suited),
        ratio=None if is_planned else mechanism.ratio,
        planned_ratio=None if first.selling or first.two_sided else mechanism.planned_ratio,
        solves=mechanism.solves,
        feasible=_unless(mechanism.feasible, tested_by_its_part),
        own_assemble=_unless(mechanism.assemble, picked_solution),
        rounding_seed=_rounding_seed(mechanism, seeds),
        own_payment_rule=_unless(mechanism.payment_rule, threshold_payment),
        own_not_truthful=mechanism.not_truthful,
        own_minimises_cost=stated_optimality(mechanism),
    )


def _rounding_seed(mechanism: Mechanism, seeds: Seeds) -> str | None:
    if mechanism.assemble and has_parameter(mechanism.assemble, "rng"):
        return f"{seeds.place or 0}/assemble"
    return None


def _require_parts_to_plan(mechanism: Mechanism) -> None:
    operator = mechanism.first.operator
    if not operator:
        raise InputError(
            f"--plan-by cannot serve {mechanism!r}: it has no second stage, so no bid would count"
        )
    if isinstance(operator, Switch) and operator.weights:
        raise InputError(
            f"--plan-by cannot serve {mechanism!r}: its score was chosen for parts that are not planned"
        )


def _prepared(stage: SomeStage, seeds: Seeds, role: str, resources: Resources) -> SomeStage:
    if resources.on_figures and stage.domain != ANY_BID:
        stage = attrs.evolve(stage, domain=ANY_BID)  # it holds bids, which the figures are not
    if has_parameter(stage.function, "has_reserve", even_with_a_default=True):
        stage = attrs.evolve(stage, settings={**stage.settings, "has_reserve": resources.roster.has_reserves})
    seed = seeds.seed_of(stage.name, role)
    return attrs.evolve(stage, seed=seed) if stage.draws_lots and seed else stage


def _unless(function: Any, default: object) -> Any:
    return None if function is default else function


def picked_solution(problem: Any, allocation: Allocation) -> Any:
    """Return the picked part's solution. A mechanism that picks a part declares this `assemble` for outside callers."""
    inner = allocation.first.detail
    return inner.rule.assemble(problem, inner.allocation, {})


def tested_by_its_part(problem: Any, workloads: Any, solution: Any) -> bool:
    """Return True, as the `feasible` that goes with `picked_solution`, which has already raised if it is not so."""
    return True


def _check_create_instances(mechanism: Mechanism, problem: Any, name: str) -> None:
    """Run the CreateInstances' checks. `check_problem` omits them, since a mechanism may borrow it without those."""
    link = mechanism.create_instance
    if link and link.check and link.assemble is mechanism.assemble and isinstance(problem, link.takes):
        try:
            with blaming(f"the input check of {link!r}"):
                link.check(problem)
        except UnfitError as error:
            error.mechanism = name
            raise
    for part in mechanism.parts:
        _check_create_instances(part, problem, name)
