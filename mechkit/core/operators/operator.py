"""The base class of every operator: a rule that makes one mechanism of others."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, ClassVar, Self

import attrs

from mechkit.core.composition.rule import Rule, Steps
from mechkit.core.composition.thresholds import Step
from mechkit.core.operators.parts import PartCurves, RunPart, Runs, SolvedParts
from mechkit.core.oracles.protocol import exact_limit
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import PaymentFunction
from mechkit.core.values.curve import Curve
from mechkit.core.values.domain import Domain
from mechkit.core.values.margin import Margin
from mechkit.core.values.roster import Roster
from mechkit.core.values.side import Side, side_of
from mechkit.core.values.terms import Terms
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import ContractError, InputError


def _as_tuple(parts: Iterable[Any]) -> tuple[Any, ...]:
    return (parts,) if isinstance(parts, str) or not isinstance(parts, Iterable) else tuple(parts)


@attrs.frozen(eq=False, repr=False)
class Operator(Rule):
    """A way to make one mechanism of others, its `parts`. Subclass it, and pass an instance to `compose`.

    Only `combine` must be written. The whole is then priced like any stage, by running it again. Writing `curve` too
    lets the parts' own oracles price it. To take parameters, declare further fields with `attrs.frozen`.
    The audit tests that the whole is monotone, and that `curve` agrees with `combine`.
    """

    picks_one: ClassVar[bool] = False
    """Whether it always gives the result of one part. That part's solution is then the whole's."""
    draws_lots: ClassVar[bool] = False
    """Whether it calls `rng`."""
    _trims_its_part: ClassVar[bool] = False

    parts: tuple[Any, ...] = attrs.field(converter=_as_tuple)
    weights: tuple[Fraction, ...] = attrs.field(default=(), kw_only=True)
    public_seed: str | None = attrs.field(default=None, kw_only=True)
    """A run sets this, if the operator draws lots."""

    @abstractmethod
    def combine(self, problem: Any, bids: Bids, run: RunPart) -> Any:
        """Return the workloads, in any form that a first stage may, or else the part whose result counts.

        `run(part)` gives a part's workloads, and `run(part, other_bids)` those at other bids.
        """

    def curve(self, curves: PartCurves) -> Iterable[tuple[Limit, Work]]:
        """Yield one agent's steps from `curves.start` upward, each as the bid at which it ends and its workload."""
        raise NotImplementedError

    @property
    def keeps_optimality(self) -> bool:
        """Whether it minimises cost if its parts do."""
        return False

    @property
    def divides_work(self) -> bool:
        """Whether it can make fractions of whole workloads."""
        return False

    def obliged(self, problem: Any, agents: int) -> Workloads:
        """Return the work that no bid can change. Work that another choice of part would spare is paid."""
        if not self.picks_one:
            return Workloads.of({}, agents)
        each = [part.first.obliged_workloads(problem, agents) for part in self.givers]
        return Workloads.of(map(min, zip(*each, strict=True)), agents, divisible=True)

    def rng(self) -> Random:
        """Return a generator that makes the same draws in every solve of a run, from the run's public seed."""
        if not self.draws_lots:
            raise ContractError("an operator that calls rng must declare draws_lots = True")
        return Random(self.public_seed or "0")

    # mechkit calls the members below. Their defaults are right for any operator.

    @property
    def word(self) -> str:
        return type(self).__name__.lower()

    @property
    def givers(self) -> tuple[Any, ...]:
        """The parts whose workloads can count. Any that come after them only help to choose."""
        return self.parts

    @property
    def has_curves(self) -> bool:
        """Whether its curves follow from those of its parts."""
        return type(self).curve is not Operator.curve

    def prepared(self, roster: Roster) -> Self:
        """Return the operator as it runs, once its parts are resolved and its agents are known."""
        return self

    def with_parts(self, parts: Iterable[Any]) -> Self:
        return attrs.evolve(self, parts=tuple(parts))

    def allocate(self, problem: Any, bids: Bids) -> Allocation:
        runs = Runs(problem, bids)
        result = self.combine(problem, bids, runs.workloads)
        if isinstance(result, Rule):
            if not self.picks_one:
                raise ContractError("an operator that returns one of its parts must declare picks_one = True")
            result = runs.pick(result)
        elif self.picks_one and not self._trims_its_part:
            runs.picked = next((part for part, own in runs.latest.items() if own.workloads is result), None)
            if runs.picked is None:
                raise ContractError(
                    "an operator with picks_one must return a part, or what `run` gave for one"
                )
        elif not isinstance(result, Workloads):
            result = Workloads.of(result, len(bids), divisible=True)
        return Allocation(Solution(result, runs), None, frozenset(), result)

    def assemble(self, problem: Any, allocation: Allocation, caps: Mapping[int, Work]) -> Any:
        runs: Runs = allocation.first.detail
        solutions = {}
        for part, own in runs.latest.items():
            counts = runs.picked in (part, None)
            solutions[part] = part.assemble(problem, own, caps if counts else {})
        return solutions[runs.picked] if runs.picked else None

    def steps(self, problem: Any, bids: Bids, allocation: Allocation, terms: Sequence[Terms]) -> Steps:
        obliged = Workloads.of(self.obliged(problem, len(bids)), len(bids), divisible=True)
        shared = SolvedParts(problem, bids, allocation.first.detail.on_real_bids, terms)

        def steps(agent: int, low: Fraction, high: Limit) -> Iterator[Step]:
            curves = PartCurves(shared, agent, low, high)
            reached: Limit = low
            for end, given in self.curve(curves):
                until, workload = exact_limit(end), exact_work(given)
                if workload is None or until < reached:
                    raise ContractError(f"the curve of {self!r} must yield rising bids, each with a workload")
                if self.side.is_final(workload, obliged[agent]) and until > low:
                    until = UNBOUNDED  # the parts that would run beyond need not be priced
                yield Step(until, workload, self._margins(curves.asked))
                if (reached := until) >= high:
                    return
            raise ContractError(f"the last step in the curve of {self!r} must reach to UNBOUNDED")

        return steps

    def _margins(self, curves: Mapping[Rule, Curve]) -> tuple[Margin, ...]:
        margins = [margin for curve in curves.values() for margin in curve.margins]
        if not margins:
            return ()
        factor, area = self._error_factor(curves.values()), self._area_error(curves)
        return tuple(attrs.evolve(each, tolerance=each.tolerance * factor, area=area) for each in margins)

    def _error_factor(self, curves: Iterable[Curve]) -> Fraction | int:
        """Return by how much an error in the parts' thresholds can grow."""
        return 1

    def _area_error(self, curves: Mapping[Rule, Curve]) -> Fraction:
        return max(curve.area_error for curve in curves.values())

    @property
    def side(self) -> Side:
        return side_of(self.parts[0].first)

    @property
    def domain(self) -> Domain:
        domain: Domain = self.parts[0].domain
        return domain

    @property
    def minimises_cost(self) -> bool:
        return self.keeps_optimality and all(part.minimises_cost for part in self.givers)

    @property
    def not_truthful(self) -> str:
        return next((part.not_truthful for part in self.givers if part.not_truthful), "")

    @property
    def untruthful_payments(self) -> str:
        return next(filter(None, (part.untruthful_payments for part in self.givers)), "")

    @property
    def gives_solution(self) -> bool:
        return self.picks_one and any(part.gives_solution for part in self.givers)

    @property
    def has_own_payment_rule(self) -> bool:
        return any(part.has_own_payment_rule for part in self.givers)

    def payment_rule(self) -> PaymentFunction | None:
        """Return None, for equation (2.2). A part's own rule is refused, since it is meant for that part's curve."""
        for part in self.givers:
            if part.has_own_payment_rule:
                raise InputError(
                    f"{part!r} has a payment rule of its own, which a {self.word} cannot honour. "
                    f"Give payment_rule= to the {self.word} itself"
                )
        return None

    def description(self) -> dict[str, Any]:
        own = [
            field.name
            for field in attrs.fields(type(self))
            if field.name not in ("parts", "weights", "public_seed")
        ]
        return {name: getattr(self, name) for name in own} | {
            "operator": self.word,
            "weights": list(map(str, self.weights)),
            "parts": [part.description() for part in self.parts],
        }

    def __repr__(self) -> str:
        return f"the {self.word} of {' and '.join(map(repr, self.givers))}"


def kind_of_work(operator: Operator) -> dict[str, Any]:
    """Return the options of the first stage that holds the operator, which say whether its workloads are whole."""
    return {
        "divisible": operator.divides_work or any(part.first.divisible for part in operator.givers),
        "continuous": any(part.first.continuous for part in operator.parts),
    }


def require_copyable(operator: Operator) -> None:
    """Refuse parameters that would be lost or misread, since a run copies an operator and calls its members."""
    for kind in type(operator).__mro__[:-1]:
        if "__init__" in vars(kind) and "__attrs_attrs__" not in vars(kind):
            raise InputError(
                f"{kind.__name__} must take its parameters as fields of attrs.frozen, not by __init__"
            )
    for field in attrs.fields(type(operator)):
        if field.name not in ("parts", "weights", "public_seed") and hasattr(Operator, field.name):
            raise InputError(
                f"an operator has a member {field.name!r} already, so give that field another name"
            )
    try:
        hash(operator)
    except TypeError as error:
        raise InputError(f"an operator's fields must be immutable, as tuples are: {error}") from None
