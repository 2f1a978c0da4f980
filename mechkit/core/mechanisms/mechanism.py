"""A mechanism as its author declares it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar

import attrs

from mechkit.core.mechanisms.adapting import adapted, require_type, settings_of_stages, settings_of_variants
from mechkit.core.operators.operator import kind_of_work
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.formula import threshold_payment
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import (
    Assemble,
    CreateInstance,
    Feasible,
    FirstStage,
    Generator,
    InputCheck,
    Part,
    SecondStage,
)
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.columns import column_names
from mechkit.errors import InputError


@attrs.frozen(eq=False, repr=False)
class Mechanism:
    """A mechanism as it is declared: A2 ⋄ A1, or A1 alone. Make one with `compose`, which describes the fields."""

    kind: ClassVar[str] = "mechanism"
    name: str
    first: FirstStage
    create_instance: CreateInstance | None = None
    second: SecondStage | None = None
    summary: str = ""
    ratio: Fraction | str | None = None
    citation: str = ""
    check: InputCheck | None = None
    assemble: Assemble | None = None
    feasible: Feasible | None = None
    generator: Generator | None = None
    oracles: tuple[Oracle, ...] = ()
    payment_rule: PaymentFunction = threshold_payment
    not_truthful: str = ""
    solves: str = ""
    variant: "Callable[..., Mechanism] | None" = None
    minimises_cost: bool = False
    planned_ratio: Callable[[Fraction], Fraction | int] | None = attrs.field(default=None, kw_only=True)
    plan_by: str | None = attrs.field(default=None, kw_only=True)
    """The public column on which its first stage runs, if it is planned. A variant may look at this."""
    _derived_minimises_cost: bool | None = attrs.field(default=None, kw_only=True)
    """The `minimises_cost` that `compose` derived from the parts, which a variant can still exchange."""
    effort_settings: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    own_columns: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, converter=column_names)
    """The public columns that were declared for the whole, or None. `columns` adds those of its stages and parts."""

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
    def two_sided(self) -> bool:
        return self.first.two_sided

    @property
    def parts(self) -> "tuple[Mechanism, ...]":
        """The mechanisms that its first stage runs, if that is an operator."""
        return tuple(self.first.operator.parts) if self.first.operator else ()

    def with_parts(self, parts: "Iterable[Mechanism]") -> "Mechanism":
        """Return the mechanism with others in the place of its `parts`."""
        if not self.first.operator:
            return self
        operator = self.first.operator.with_parts(parts)
        first = attrs.evolve(
            self.first,
            function=partial(self.first.function.func, operator),  # type: ignore[attr-defined]
            operator=operator,
            stable=self.first.stable and all(part.first.stable for part in operator.givers),
            **kind_of_work(operator),
        )
        return attrs.evolve(self, first=first)

    @property
    def columns(self) -> tuple[str, ...]:
        """The public columns that it, its stages and its parts declare that they read."""
        declared = [self.own_columns, *(each.columns for each in (*self.stages, *self.parts))]
        if self.create_instance:
            declared.append(self.create_instance.columns)
        return tuple(dict.fromkeys(name for names in declared for name in names or ()))

    @property
    def declares_columns(self) -> bool:
        """Whether `columns` is complete. Otherwise some function that is given the problem may read any column."""
        if self.own_columns is not None:
            return True
        if self.create_instance and self.create_instance.columns is None:
            return False
        if self.parts:
            return all(part.declares_columns for part in self.parts)
        return self.first.columns is not None

    def every_stage(self) -> Iterator[FirstStage | SecondStage]:
        yield from self.stages
        for part in self.parts:
            yield from part.every_stage()

    @property
    def settings(self) -> list[str]:
        """What a user may set: the further parameters of its stages and of its `variant`, and those of its parts."""
        return list(dict.fromkeys([*settings_of_variants(self), *settings_of_stages(self)]))

    def adapted(self, problem: Any, settings: Mapping[str, Any]) -> "Mechanism":
        """Return what runs under this name, for this problem and these settings. No bid has a say in it."""
        varied = adapted(self, problem, settings)
        if self.declares_columns:  # a variant may return a new mechanism, which declares nothing
            return attrs.evolve(varied, own_columns=(*self.columns, *varied.columns))
        return varied

    def check_problem(self, problem: Any) -> None:
        """Raise `InputError` unless the mechanism and its parts all accept the problem."""
        require_type(self, problem)
        for check in filter(None, (self.check, self.first.check)):
            with blaming(f"the input check of {self!r}"):
                check(problem)
        for part in self.parts:
            part.check_problem(problem)

    def __repr__(self) -> str:
        return f"{self.kind} {self.name!r}"


def stated_optimality(mechanism: Mechanism) -> bool | None:
    """Return the author's own `minimises_cost`, or None if that only follows from the parts."""
    derived = mechanism._derived_minimises_cost  # noqa: SLF001
    return None if mechanism.minimises_cost == derived else mechanism.minimises_cost


def misfit(first: FirstStage, create_instance: CreateInstance, second: SecondStage) -> str | None:
    """Return why the parts do not compose, or None if they do. A part without annotations fits anything."""
    if first.divides_work:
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
