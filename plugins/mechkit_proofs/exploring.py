"""Finding the decision tree of a function of the bids, by one symbolic run and one plain run for each case."""

import random
from collections.abc import Callable
from contextlib import ExitStack, suppress
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from mechkit import Bids, ContractError, InputError, Solution
from mechkit.text import show
from mechkit_proofs.solver import Formula, Solver, UndecidedError
from mechkit_proofs.symbolic_run import Answer, Escape, Point, SymbolicRun
from mechkit_proofs.tree import UNKNOWN, Tree, Trees
from mechkit_proofs.watching import watching

Solve: TypeAlias = Callable[[Bids], Any]

_MOST_SPLITS = 200


class CrashError(Exception):
    """A plain run failed at the bids `point`."""

    def __init__(self, point: Point, error: ContractError) -> None:
        super().__init__(str(error))
        self.point = point


class Explorer:
    """Explores up to `limit` cases in all. Once there is a `doubt`, it leaves the rest of each tree unknown."""

    def __init__(self, limit: int, on_case: Callable[[], object]) -> None:
        self._limit, self._on_case = limit, on_case
        self.cases, self.doubt, self.trees = 0, "", Trees()

    def tree(self, solver: Solver, symbolic: Solve, plain: Solve, within: Formula) -> Tree:
        """Return the tree of a function at the bids `within` a formula. The two forms of it must agree there."""
        trees, step = self.trees, solver.domain.step

        def below(point: Point, given: list[Answer], depth: int) -> Tree:
            if self.doubt:
                return UNKNOWN
            try:
                path, result = self._case(symbolic, plain, point, step, given)
            except UndecidedError as error:
                self._doubt(str(error))
                return UNKNOWN
            others = []
            with ExitStack() as assumptions:
                for at in range(len(given), len(path)):
                    terms, answer = path[at]
                    opposite = solver.formula(terms, not answer)
                    if (other := solver.point(opposite)) is None:
                        continue
                    depth += 1
                    if depth > _MOST_SPLITS:
                        self._doubt(
                            "the rule compares a bid with ever more amounts. Declare a narrower domain"
                        )
                        tree: Tree = UNKNOWN
                        break
                    with solver.assuming(opposite):
                        others.append((terms, answer, below(other, [*path[:at], (terms, not answer)], depth)))
                    assumptions.enter_context(solver.assuming(solver.formula(terms, answer)))
                else:
                    tree = trees.leaf(result)
            for terms, answer, rest in reversed(others):
                tree = trees.split(terms, tree, rest) if answer else trees.split(terms, rest, tree)
            return tree

        before = _global_draws()
        with solver.assuming(within):
            start = solver.point(solver.true)
            whole = UNKNOWN if start is None else below(start, [], 0)
        if _global_draws() != before:
            self.doubt = "the rule draws from a global generator of random numbers. Give it a parameter rng"
        return whole

    def _doubt(self, text: str) -> None:
        self.doubt = self.doubt or text

    def _case(
        self, symbolic: Solve, plain: Solve, point: Point, step: Fraction | None, given: list[Answer]
    ) -> tuple[list[Answer], Any]:
        """Return the path of the run at this point, which must begin with the `given` answers, and its result."""
        if self.cases >= self._limit:
            raise UndecidedError("the limit on cases was reached. Raise it, or take a smaller problem")
        result = plain_result(plain, point)
        run = SymbolicRun(point, step, lambda how: self._doubt(f"the rule {how}"))
        try:
            with watching() as seen:
                symbolic_result = symbolic(run.bids())
        except (Escape, Exception) as error:
            how = run.escaped or f"cannot take symbolic bids: {error}"
            raise UndecidedError(f"the rule {how}") from None
        finally:
            run.is_over = True
        if how := run.escaped or seen.question:
            raise UndecidedError(f"the rule {how}")
        if seen.in_pandas and run.compared_integers:
            raise UndecidedError(
                f"the rule uses bids.integers and pandas, where integers can overflow ({seen.in_pandas})"
            )
        if seen.errors:
            with watching() as usual:
                plain_result(plain, point)
            for caught in seen.errors - usual.errors:
                raise UndecidedError(f"the rule catches an error that only symbolic bids cause: {caught}")
        if not _are_equal(symbolic_result, result) or run.path[: len(given)] != given:
            raise UndecidedError(f"the rule does not repeat its own run at the bids {in_words(point)}")
        self.cases += 1
        self._on_case()
        return run.path, result


def _are_equal(one: Any, other: Any) -> bool:
    if isinstance(one, Solution) and one.workloads == other.workloads:
        with suppress(ValueError):  # which an array raises
            if one == other:
                return True
        raise UndecidedError(
            "the first stage's detail does not equal that of a second run at the same bids, so its stability "
            "cannot be decided. Use values that == can compare, such as tuples"
        )
    return bool(one == other)


def plain_result(solve: Solve, point: Point) -> Any:
    try:
        return solve(Bids.of(point))
    except ContractError as error:
        raise CrashError(point, error) from None
    except InputError as error:
        raise UndecidedError(f"the rule refuses the bids {in_words(point)}: {error}") from None


def in_words(point: Point) -> str:
    return ", ".join(map(show, point))


def _global_draws() -> object:
    _, keys, position, *_ = np.random.get_state()
    return random.getstate(), np.asarray(keys).tobytes(), position
