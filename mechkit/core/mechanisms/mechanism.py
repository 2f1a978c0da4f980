"""A mechanism as its author declares it."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar

import attrs

from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import (
    Assemble,
    Check,
    CreateInstance,
    Feasible,
    FirstStage,
    Generator,
    Part,
    SecondStage,
)
from mechkit.core.stages.settings import as_meant, settings_of
from mechkit.core.stages.signatures import signature_of
from mechkit.core.values.claim import PaymentRule
from mechkit.core.values.columns import Columns
from mechkit.core.values.domain import ANY_BID, Domain
from mechkit.errors import ContractError, InputError, unknown_name

_MOST_VARIANTS = 16


class _EndlessError(Exception):
    """Each variant returns a mechanism with a new one."""


@attrs.frozen(eq=False, repr=False)
class Mechanism:
    """A2 ⋄ A1, or A1 alone. Make one with `compose`, which describes the fields."""

    kind: ClassVar[str] = "mechanism"
    name: str
    first: FirstStage
    create_instance: CreateInstance | None = None
    second: SecondStage | None = None
    summary: str = ""
    ratio: Fraction | str | None = None
    citation: str = ""
    check: Check | None = None
    assemble: Assemble | None = None
    feasible: Feasible | None = None
    generator: Generator | None = None
    oracles: tuple[Oracle, ...] = ()
    payment_rule: PaymentRule = threshold_payment
    not_truthful: str = ""
    solves: str = ""
    variant: "Callable[..., Mechanism] | None" = None
    minimises_cost: bool = False
    planned_ratio: Callable[[Fraction], Fraction | int] | None = attrs.field(default=None, kw_only=True)
    plan_by: str | None = attrs.field(default=None, kw_only=True)
    """The public column on which its first stage runs, if it is planned. A variant may look at this."""
    _derived_minimises_cost: bool | None = attrs.field(default=None, kw_only=True)
    """What `compose` took from the parts, which a variant can still exchange."""
    _effort_settings: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        if (self.create_instance is None) != (self.second is None):
            raise InputError("a CreateInstance and a second stage go together: give both or neither")
        if (
            self.create_instance
            and self.second
            and (why := misfit(self.first, self.create_instance, self.second))
        ):
            raise InputError(why)

    @property
    def stages(self) -> tuple[FirstStage | SecondStage, ...]:
        return (self.first, self.second) if self.second else (self.first,)

    @property
    def selling(self) -> bool:
        return self.first.selling

    @property
    def parts(self) -> "tuple[Mechanism, ...]":
        """The mechanisms that its first stage runs, if that is an operator."""
        return tuple(self.first.operator.parts) if self.first.operator else ()

    def with_parts(self, parts: "Iterable[Mechanism]") -> "Mechanism":
        if not self.first.operator:
            return self
        operator = attrs.evolve(self.first.operator, parts=tuple(parts))
        stable = self.first.stable and all(part.first.stable for part in operator.givers)
        first = attrs.evolve(
            self.first, function=operator, operator=operator, stable=stable, **operator.kind_of_work
        )
        return attrs.evolve(self, first=first)

    def _mapped(self, change: "Callable[[Mechanism], Mechanism]") -> "Mechanism":
        """With each part changed. One that stands twice among them stays one."""
        changed = {part: change(part) for part in dict.fromkeys(self.parts)}
        return self.with_parts(changed[part] for part in self.parts)

    def _on_one_side(self, selling: bool = False) -> "Mechanism":
        """It sells, with all its stages and parts, if it is told to or if all its parts do."""
        sides = {part.selling for part in self.parts}
        if not (selling or self.selling or sides == {True}):
            if len(sides) > 1:
                raise InputError(f"{self.name} mixes mechanisms that buy with ones that sell")
            return self
        return self._with_all_stages(selling=True)

    def _with_all_stages(self, **changes: Any) -> "Mechanism":
        first = attrs.evolve(self.first, **changes)
        second = self.second and attrs.evolve(self.second, **changes)
        return attrs.evolve(self, first=first, second=second)._mapped(
            lambda part: part._with_all_stages(**changes)
        )

    def _on_one_domain(self, domain: Domain = ANY_BID) -> "Mechanism":
        """Every stage sees every bid, so the mechanism takes only those that they all do."""
        for stage in self.every_stage():
            if stage.domain._is_limited:
                try:
                    domain = domain._shared_with(stage.domain)
                except InputError:
                    raise InputError(
                        f"the stages of {self!r} have no bid in common: {domain!r}, {stage.domain!r}"
                    ) from None
        return self._with_all_stages(domain=domain) if domain._is_limited else self

    def _planned(self, column: str) -> "Mechanism":
        """Without a second stage of its own, it is its parts that are planned."""
        whole = self if self.second else self._mapped(lambda part: part._planned(column))
        if self.second:
            is_optimal = self.second.minimises_cost
        else:
            is_optimal = bool(whole.parts) and whole.first.operator.minimises_cost
        return attrs.evolve(
            whole, plan_by=column, minimises_cost=is_optimal, derived_minimises_cost=is_optimal
        )

    @property
    def _stated_minimises_cost(self) -> bool | None:
        """None if it only follows from the parts."""
        return None if self.minimises_cost == self._derived_minimises_cost else self.minimises_cost

    def every_stage(self) -> Iterator[FirstStage | SecondStage]:
        yield from self.stages
        for part in self.parts:
            yield from part.every_stage()

    @property
    def settings(self) -> list[str]:
        """What a user may set: the further parameters of its stages and of its `variant`, and those of its parts."""
        return list(dict.fromkeys([*self._settings_of_variants, *self._settings_of_stages]))

    @property
    def _settings_of_variants(self) -> list[str]:
        return [*self._own_settings, *(name for part in self.parts for name in part._settings_of_variants)]

    @property
    def _settings_of_stages(self) -> list[str]:
        return [name for stage in self.every_stage() for name in settings_of(stage.function)]

    def _with_settings(self, settings: Mapping[str, Any], of_variants: Collection[str]) -> "Mechanism":
        """A stage keeps its default for a setting that a variant takes, since the variant may have put it there."""

        def bound(stage: Any) -> Any:
            values = {}
            for name, parameter in settings_of(stage.function).items():
                is_needed = parameter.default is parameter.empty
                if name in settings and (is_needed or name not in of_variants):
                    values[name] = as_meant(settings[name], parameter)
                elif is_needed and name not in stage.settings:
                    raise InputError(
                        f"{stage!r} needs the setting {name}: pass --set {name}=VALUE, or settings={{{name!r}: ...}}"
                    )
            return attrs.evolve(stage, settings={**stage.settings, **values}) if values else stage

        own = attrs.evolve(self, first=bound(self.first), second=self.second and bound(self.second))
        return own._mapped(lambda part: part._with_settings(settings, of_variants))

    @property
    def _own_settings(self) -> list[str]:
        return list(signature_of(self.variant).parameters)[2:] if self.variant else []

    @property
    def _decisive_settings(self) -> list[str]:
        """Those that can change a result."""
        own = [name for name in self._own_settings if name not in self._effort_settings]
        own += self._settings_of_stages
        return [*own, *(name for part in self.parts for name in part._decisive_settings)]

    def adapted(self, problem: Any, settings: Mapping[str, Any]) -> "Mechanism":
        """What runs under this name, for this problem and these settings. No bid has a say in it."""
        self._require_settings(settings)
        try:
            adapted = self._adapted(problem, settings, (), lambda variant: variant)
        except _EndlessError:  # a factory whose variant calls that factory again
            adapted = self._adapted(problem, settings, (), _code_of)
        return adapted._with_settings(settings, self._settings_of_variants)

    def _require_settings(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.settings:
                raise unknown_name(f"setting of {self.name}:", name, self.settings)

    def _adapted(
        self,
        problem: Any,
        settings: Mapping[str, Any],
        applied: tuple[object, ...],
        key: Callable[[Any], object],
    ) -> "Mechanism":
        """What a variant returns may have variants too. Those `applied` on the way to it are not applied again."""
        whole = self._mapped(lambda part: part._adapted(problem, settings, applied, key))
        whole = attrs.evolve(whole._on_one_side(), variant=None)
        if self.variant is None or key(self.variant) in applied:
            return whole
        if len(applied) >= _MOST_VARIANTS and key is not _code_of:
            raise _EndlessError
        self._check_type(problem)
        own = {name: value for name, value in settings.items() if name in self._own_settings}
        with blaming(f"the variant of {self!r}"):
            varied = self.variant(whole, problem, **own)
            if not isinstance(varied, Mechanism):
                raise ContractError(f"it must return a mechkit.Mechanism, not {varied!r}")
        varied = attrs.evolve(varied, name=self.name)._on_one_side(whole.selling)
        if whole.plan_by is not None:
            varied = varied._planned(whole.plan_by)
        return varied._adapted(problem, settings, (*applied, key(self.variant)), key)

    def _check_type(self, problem: Any) -> None:
        if not isinstance(problem, self.first.takes):
            hint = ". A dict or a Series lists bidders: give edges as a file, a DataFrame or a graph"
            raise InputError(
                f"{self!r} solves problems of type {self.first.takes.__name__}, not {type(problem).__name__}"
                + (hint if isinstance(problem, Columns) and self.first.takes.__name__ == "Network" else "")
            )

    def check_problem(self, problem: Any) -> None:
        """Raise `InputError` unless the mechanism and its parts all accept the problem."""
        self._check_type(problem)
        for check in filter(None, (self.check, self.first.check)):
            with blaming(f"the input check of {self!r}"):
                check(problem)
        for part in self.parts:
            part.check_problem(problem)

    def __repr__(self) -> str:
        return f"{self.kind} {self.name!r}"


def _code_of(variant: Callable[..., Any]) -> object:
    """The same for all the variants that one factory makes."""
    while isinstance(variant, partial):
        variant = variant.func
    return getattr(variant, "__code__", type(variant))


def misfit(first: FirstStage, create_instance: CreateInstance, second: SecondStage) -> str | None:
    """Why the parts do not compose, if they don't. A part without annotations fits anything."""
    if first._divides_work:
        return (
            f"{first!r} gives workloads that are not whole, so Theorem 3.2 does not cover {second!r} after it: "
            "a higher bid could lose a fraction of a unit in the first stage, and win a whole one in the second"
        )
    if not first.stable:
        return f"{first!r} is declared not stable, so Theorem 3.2 does not cover {second!r} after it"
    joints: list[tuple[Part, str, type, Part]] = [
        (first, "solves", first.takes, create_instance),
        (create_instance, "makes", create_instance.makes, second),
    ]
    for giver, verb, given, taker in joints:
        if given is not object and not issubclass(given, taker.takes):
            return (
                f"{giver!r} does not fit {taker!r}: "
                f"the one {verb} the type {given.__name__}, the other takes {taker.takes.__name__}"
            )
    return None
