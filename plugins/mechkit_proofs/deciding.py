"""The verdict on one problem."""

from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from mechkit import UNBOUNDED, Allocator, Bids, Fault, Finding, Solution
from mechkit.text import show
from mechkit_proofs.claims import against_monotonicity, against_stability, refutation
from mechkit_proofs.exploring import CrashError, Explorer, in_words
from mechkit_proofs.ratio import RatioSearch, WorstCase
from mechkit_proofs.solver import Solver, UndecidedError
from mechkit_proofs.tree import UNKNOWN, Leaf, Tree, where


@attrs.frozen
class Decision:
    """The rule is proved on the problem if there is neither a `finding` against it nor a `doubt`."""

    cases: int
    finding: Finding | None
    doubt: str
    worst: WorstCase | None


def decide(rule: Allocator, optimum: Allocator | None, limit: int, on_case: Callable[[], object]) -> Decision:
    prover = _Prover(rule, limit, on_case)
    finding, worst = None, None
    try:
        finding = next(prover.findings(), None)
        if optimum and not (finding or prover.doubt):
            worst = prover.worst_case(optimum)
            finding = prover.against_the_ratio(worst, optimum)
    except UndecidedError as error:
        prover.explorer.doubt = prover.doubt or str(error)
    except CrashError as crash:
        fault = Fault(f"at the bids {in_words(crash.point)}, {crash}", crash.point[0])
        finding = refutation("runs", "no part crashes", rule, 0, fault, [crash.point])
    return Decision(prover.explorer.cases, finding, "" if finding else prover.doubt, worst)


class _Prover:
    def __init__(self, rule: Allocator, limit: int, on_case: Callable[[], object]) -> None:
        self._rule, self._draws = rule, rule.draws()
        self._solver = Solver(len(rule.buyers), rule.domain)
        self.explorer = Explorer(limit, on_case)
        self._whole: Tree = UNKNOWN

    @property
    def doubt(self) -> str:
        return self.explorer.doubt

    def findings(self) -> Iterator[Finding]:
        """Yield what refutes the rule, or a mechanism inside it, on whose monotonicity its payments rely."""
        if self._rule.is_continuous:
            raise UndecidedError("the rule is continuous, and a proof needs workloads that change in steps")
        for rule in _each_draw(self._rule):
            self._whole = yield from self._against(rule, self._solver)
        for part in self._rule.parts():
            solver = Solver(
                len(part.buyers), part.domain
            )  # a score can give it bids that the whole never takes
            for rule in _each_draw(part):
                yield from (_in_part(finding, part) for finding in self._against(rule, solver))

    def _against(self, rule: Allocator, solver: Solver) -> Generator[Finding, None, Tree]:
        """Yield what refutes one rule, and return its tree."""
        if rule.has_second_stage:
            firsts = self.explorer.tree(solver, rule.first, rule.first, solver.true)
            whole = self.explorer.trees.replaced(firsts, partial(self._after, rule, solver, firsts))
        else:
            solve = partial(_workloads, rule)
            whole = self.explorer.tree(solver, solve, solve, solver.true)
        yield from against_monotonicity(rule, whole, solver, first_only=False)
        if rule.has_second_stage:
            yield from against_monotonicity(rule, firsts, solver, first_only=True)
            yield from against_stability(rule, firsts, solver)
        return whole

    def _after(self, rule: Allocator, solver: Solver, firsts: Tree, leaf: Leaf) -> Tree:
        """Return the whole rule's tree at the bids that give one solution of the first stage.

        That stage need not run again, which saves its cases, unless it passes on a detail. Two equal details can
        still differ, as dicts in their order do.
        """
        known: Solution | None = leaf.result if leaf.result.detail is None else None
        region = where(firsts, [leaf], solver)
        return self.explorer.tree(
            solver, partial(_workloads, rule, first=known), partial(_workloads, rule), region
        )

    def worst_case(self, optimum: Allocator) -> WorstCase:
        solve, tree = partial(_workloads, self._rule), self._whole
        if self._draws:
            solve = partial(_expected, self._draws)
            tree = self.explorer.tree(self._solver, solve, solve, self._solver.true)
        if self.doubt:
            raise UndecidedError(self.doubt)
        return RatioSearch(tree, solve, optimum, self._solver).worst(self._declared_ratio)

    @property
    def _declared_ratio(self) -> Fraction | None:
        """The ratio that the worst case can refute. One seed says nothing against a ratio in expectation."""
        rule = self._rule
        if isinstance(rule.ratio, Fraction) and (self._draws or not rule.is_random):
            return rule.ratio
        return None

    def against_the_ratio(self, worst: WorstCase, optimum: Allocator) -> Finding | None:
        declared = self._declared_ratio
        if declared is None or worst.ratio <= declared:
            return None
        reached = "unbounded" if worst.reached == UNBOUNDED else str(worst.reached)
        text = f"its ratio to {optimum.name} is {reached} at the bids {in_words(worst.bids)}, "
        text += f"but it declares {show(declared)}"
        return refutation("ratio", "the declared ratio holds", self._rule, 0, Fault(text, ()), [worst.bids])


def _workloads(rule: Allocator, bids: Bids, first: Solution | None = None) -> tuple[Any, ...]:
    return tuple(rule.workloads(bids, first))


def _each_draw(rule: Allocator) -> list[Allocator]:
    return [each for _, each in rule.draws()] or [rule]


def _expected(draws: list[tuple[Fraction, Allocator]], bids: Bids) -> tuple[Any, ...]:
    each = [[chance * work for work in rule.workloads(bids)] for chance, rule in draws]
    return tuple(map(sum, zip(*each, strict=True)))


def _in_part(finding: Finding, part: Allocator) -> Finding:
    assert finding.witness
    fault = attrs.evolve(finding.witness.fault, text=f"in its part {part.name}, {finding.witness.fault.text}")
    return attrs.evolve(finding, witness=attrs.evolve(finding.witness, fault=fault))
