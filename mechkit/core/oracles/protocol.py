"""What a threshold oracle is."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, ClassVar, Protocol, TypeAlias

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import FirstStage, Part, SecondStage
from mechkit.core.values.amounts import UNBOUNDED, Limit
from mechkit.core.values.margin import Margin, Threshold
from mechkit.core.values.work import Work, exact_work
from mechkit.core.values.workloads import Solution, agent_index
from mechkit.errors import ContractError, InputError

Stage: TypeAlias = FirstStage | SecondStage


def exact_limit(value: Limit | int) -> Limit:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if value == UNBOUNDED:
        return UNBOUNDED
    raise ContractError(f"a threshold must be an int, a Fraction or UNBOUNDED, not {value!r}")


def as_threshold(given: Threshold | Limit | int) -> Threshold:
    return given if isinstance(given, Threshold) else Threshold(exact_limit(given))


@attrs.frozen
class Piece:
    """A1's solution while the agent's bid lies between the previous piece's `until` and this one's.

    Where whole solutions are costly to make, `solution` may be the agent's own workload alone. If a second stage
    needs the whole, mechkit then solves for it.
    """

    until: Limit = attrs.field(converter=exact_limit)
    solution: Solution | Work
    margins: tuple[Margin, ...] = attrs.field(default=(), kw_only=True, eq=False, repr=False)


def workload_in(piece: Piece, agent: int) -> Work:
    if isinstance(piece.solution, Solution):
        return piece.solution.workloads[agent]
    if (workload := exact_work(piece.solution)) is None:
        raise ContractError(f"a piece must hold a Solution or a workload, not {piece.solution!r}")
    return workload


class FirstThresholds(Protocol):
    """A first stage's thresholds in one run. It may also have either of two methods, which save time.

    `rebid(changes)` takes new bids by agent, and returns by agent the workloads that the stage would then give, ties
    included. It may leave out those that stay as they are. `UNBOUNDED` stands for a bid above any that matters.

    `shared_curve(agent)` returns a `Curve` that many winners share, and this winner's weight. At any bid worse than
    its own, the winner gets `weight * curve(weight * bid)`.
    """

    def __call__(self, agent: int, start: Fraction, /) -> Iterable[Piece]:
        """Yield A1's solutions as the agent's bid rises from `start`. The last piece lasts until `UNBOUNDED`."""


def rebid_by(thresholds: object, changes: Mapping[int, Limit], agents: int) -> dict[int, Work] | None:
    """Return the checked answer of the optional method `rebid`, or None if the oracle has no such method."""
    if not hasattr(thresholds, "rebid"):
        return None
    workloads = {}
    for agent, given in thresholds.rebid(dict(changes)).items():
        if (workload := exact_work(given)) is None or workload < 0:
            raise ContractError(f"rebid gave {given!r}, which is no workload")
        workloads[agent_index(agent, agents)] = workload
    return workloads


class SecondThreshold(Protocol):
    def __call__(self, agent: int, instance: Any, low: Fraction, high: Limit, /) -> Limit:
        """The bid at which A2 starts or ceases to select the agent on `instance`, which may not be the solved one.

        Only the range from `low` to `high` matters: beyond either end, any value beyond that end will do.
        """


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Oracle(Part):
    """A way to find the thresholds of some stages. Make one with the decorator `oracle`."""

    kind: ClassVar[str] = "oracle"
    parameters: ClassVar[tuple[str, ...]] = ("stage", "problem", "bids", "solved")
    serves: Callable[[Stage], bool]
    available: Callable[[Any], bool] | None = None
    tolerance: Fraction = Fraction(0)
    within: "tuple[Oracle, ...]" = ()
    """This field is no longer read: each part of a resolved mechanism holds its own oracles."""

    def suits(self, stage: Stage, problem: Any) -> bool:
        with blaming(repr(self)):
            return self.serves(stage) and (self.available is None or self.available(problem))


def oracle(
    *,
    serves: Stage | Iterable[Stage] | Callable[[Stage], bool],
    name: str | None = None,
    available: Callable[[Any], bool] | None = None,
    tolerance: Fraction = Fraction(0),
) -> Callable[[Callable[..., FirstThresholds | SecondThreshold]], Oracle]:
    """Make `function(stage, problem or instance, bids, the stage's result)` a threshold oracle.

    It is called once for a run, does the work that agents share, and returns a `FirstThresholds` or a
    `SecondThreshold`.

    - `serves`: stages, or a test of a stage. Never names: another stage of the same name must not match.
    - `available`: a test of the problem, for an oracle that needs a certain backend, say.
    - `tolerance`: how far a threshold may be off.
    """
    test = (
        _serving([serves]) if isinstance(serves, Part) else serves if callable(serves) else _serving(serves)
    )

    def wrap(function: Callable[..., FirstThresholds | SecondThreshold]) -> Oracle:
        made = Oracle(function, serves=test, available=available, tolerance=tolerance)
        return attrs.evolve(made, name=name) if name else made

    return wrap


def _serving(stages: Iterable[Stage]) -> Callable[[Stage], bool]:
    stages = list(stages)
    if not all(isinstance(stage, FirstStage | SecondStage) for stage in stages):
        raise InputError(
            "`serves` takes the stages themselves, not their names: import them from their plugin"
        )
    return lambda stage: any(stage.function is served.function for served in stages)
