"""The questions that a proof puts to Z3, in terms of bids."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

from mechkit import UNBOUNDED, Bids, Domain, Limit
from mechkit.text import optional
from mechkit_proofs.linear import Terms
from mechkit_proofs.symbolic_run import Answer, Point

Formula: TypeAlias = Any

_EFFORT_FOR_ROUND_BIDS = 2 * 10**6


class UndecidedError(Exception):
    """The proof cannot go on. The message says why."""


class Solver:
    """Z3 over one profile of `bids` in a domain, and an `other_bid` that can replace one of them."""

    def __init__(self, agents: int, domain: Domain) -> None:
        self.z3 = z3 = optional("z3", "proof", "a proof")
        self.domain, self._unit = domain, domain.step or Fraction(1)
        self._context = z3.Context()  # so that earlier proofs have no say in the points of this one
        make = z3.Int if domain.step else z3.Real
        *self._variables, self._other = (make(f"x{at}", self._context) for at in range(agents + 1))
        *self.bids, self.other_bid = (self._bid_of(each) for each in (*self._variables, self._other))
        self.true, self.false = z3.BoolVal(True, self._context), z3.BoolVal(False, self._context)
        self._formulas: dict[Answer, Formula] = {}
        self._solver = self._new_solver()

    def _bid_of(self, variable: Any) -> Any:
        return self.z3.ToReal(variable) * self._unit if self.domain.step else variable

    def _new_solver(self) -> Any:
        solver = self.z3.SimpleSolver(ctx=self._context)
        solver.set(ctrl_c=False)
        solver.add(*self._in_the_domain())
        return solver

    def _in_the_domain(self) -> Iterator[Formula]:
        for bid in (*self.bids, self.other_bid):
            yield bid >= self.domain.least
            if self.domain.high is not None:
                yield bid <= self.domain.most

    def unknowns(self, *names: str) -> list[Any]:
        return [self.z3.Real(name, self._context) for name in names]

    def total(self, factors: Sequence[Any], variables: Sequence[Any]) -> Any:
        pairs = zip(factors, variables, strict=True)
        return self.z3.Sum([variables[0] * 0, *(variable * factor for factor, variable in pairs if factor)])

    def formula(self, terms: Terms, holds: bool = True) -> Formula:
        if (terms, holds) not in self._formulas:
            if holds:
                self._formulas[terms, True] = self.total(terms[:-1], self._variables) <= -terms[-1]
            else:
                self._formulas[terms, False] = self.z3.Not(self.formula(terms))
        return self._formulas[terms, holds]

    def holds_at(self, terms: Terms, point: Point) -> bool:
        pairs = zip(terms, point, strict=False)
        return bool(sum(term * bid for term, bid in pairs) / self._unit + terms[-1] <= 0)

    def at_other_bid(self, formula: Formula, agent: int) -> Formula:
        return self.z3.substitute(formula, (self._variables[agent], self._other))

    @contextmanager
    def assuming(self, formula: Formula) -> Iterator[None]:
        self._solver.push()
        self._solver.add(formula)
        try:
            yield
        finally:
            self._solver.pop()

    def point(self, formula: Formula) -> Point | None:
        """Return bids that satisfy the formula and all that is being assumed, or None if there are none."""
        if not self._is_satisfied(self._solver.check(formula)):
            return None
        return self._values(self._solver, self._variables)

    def example(self, *formulas: Formula) -> Point | None:
        """Return bids, and last the other bid, that satisfy the formulas. If that is easy, they are round numbers."""
        solver, variables = self._new_solver(), [*self._variables, self._other]
        solver.add(*formulas)
        if not self._is_satisfied(solver.check()):
            return None
        found, bids = self._values(solver, variables), [*self.bids, self.other_bid]
        solver.set(rlimit=_EFFORT_FOR_ROUND_BIDS)
        positive, whole = [bid > 0 for bid in bids], [self.z3.IsInt(bid) for bid in bids]
        for wish in (positive + whole, whole, [self.z3.IsInt(bid * 10**6) for bid in bids]):
            if solver.check(self.z3.And(wish)) == self.z3.sat:
                return self._values(solver, variables)
        return found

    def largest_quotient(self, top: Sequence[Any], bottom: Sequence[Any], path: Sequence[Answer]) -> Limit:
        """Return the supremum of one weighted sum of the bids over another, at the bids from 0 that satisfy a path.

        By Charnes and Cooper's substitution that is a linear program: all bids are scaled so that `bottom` gives 1.
        """
        z3, domain = self.z3, self.domain
        *bids, scale = self.unknowns(*(f"y{at}" for at in range(len(top) + 1)))
        program = z3.Optimize(ctx=self._context)
        program.add(scale >= 0, self.total(bottom, bids) == 1)
        for bid in bids:
            program.add(bid >= scale * max(domain.least, Fraction(0)))
            if domain.high is not None:
                program.add(bid <= scale * domain.most)
        for terms, holds in path:
            total = self.total([*terms[:-1], terms[-1] * self._unit], [*bids, scale])
            program.add(total <= 0 if holds else total >= 0)
        return self._maximum(program, self.total(top, bids))

    def maximiser(self, factors: Sequence[Any], path: Sequence[Answer]) -> Point | None:
        """Return the steps from 0 on a path at which a weighted sum is largest, or None if it has no bound."""
        program = self.z3.Optimize(ctx=self._context)
        program.add(*self._in_the_domain(), *(bid >= 0 for bid in self.bids))
        program.add([self.formula(*answer) for answer in path])
        if self._maximum(program, self.total(Bids.of(factors).integers, self._variables)) == UNBOUNDED:
            return None
        return self._values(program, self._variables)

    def _maximum(self, program: Any, total: Any) -> Limit:
        objective = program.maximize(total)
        if not self._is_satisfied(program.check()):
            raise UndecidedError("Z3 gave two answers that contradict each other")
        infinite, finite, _ = (Fraction(each.as_string()) for each in objective.upper_values())
        return UNBOUNDED if infinite else finite

    def _is_satisfied(self, answer: Any) -> bool:
        if answer == self.z3.unknown:
            raise UndecidedError("Z3 could not answer a question")
        return bool(answer == self.z3.sat)

    def _values(self, solver: Any, variables: Sequence[Any]) -> Point:
        model = solver.model()
        return tuple(Fraction(model.eval(each, True).as_string()) * self._unit for each in variables)
