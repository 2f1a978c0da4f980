"""Which type a problem is of, and the two types that need no plugin."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mechkit.core.values.amounts import exact_number
from mechkit.core.values.columns import Columns
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.plain_data import if_storable
from mechkit.registry.problem_type import ProblemType

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome


_WITH_TEXT = {str, int, bool, type(None)}


class Unregistered(ProblemType):
    """The defaults, for a class of problem that no plugin has registered."""

    name = ""

    def __init__(self, problem: type) -> None:
        self.problem = problem


class Bidders(ProblemType):
    """A table of bidders, whose public columns are the problem."""

    name = "bidders"
    problem = Columns

    def without(self, problem: Columns, agents: Collection[int]) -> Columns:
        return problem.without(agents)

    def store(self, problem: Columns) -> dict[str, Any]:
        return {name: _stored_column(cells) for name, cells in problem.items()}

    def restore(self, data: Any) -> Columns:
        return Columns({name: _restored_column(cells) for name, cells in data.items()})

    def fingerprint(self, problem: Columns) -> dict[str, Any]:
        return {"problem": problem}

    def write_outcome(self, outcome: Outcome, document: dict[str, Any]) -> None:
        problem = outcome.auction.problem
        if all(set(map(type, cells)) <= _WITH_TEXT or _has_fractions(cells) for cells in problem.values()):
            document["problem"] = self.store(
                problem
            )  # it is sure to read back the same, so no time goes on a test
        else:
            document |= if_storable("problem", problem, self.store, self.restore)
        document |= if_storable("solution", outcome.solution)

    def input_rows(self, problem: Columns, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [
            row | {name: cells[at] for name, cells in problem.items() if name not in row}
            for at, row in enumerate(rows)
        ]


def _has_fractions(cells: tuple[Any, ...]) -> bool:
    kinds = set(map(type, cells))
    return Fraction in kinds and kinds <= {Fraction, int, type(None)}


def _stored_column(cells: tuple[Any, ...]) -> Any:
    if _has_fractions(cells):
        return {"fractions": [None if cell is None else str(cell) for cell in cells]}
    return cells


def _restored_column(stored: Any) -> list[Any]:
    if not isinstance(stored, dict):
        return list(stored)
    return [None if text is None else exact_number(text, "a cell") for text in stored["fractions"]]


BIDDERS = Bidders()


def registered_types() -> tuple[ProblemType, ...]:
    """Return the problem types, the most general first. A run keeps them, since its workers may know other plugins."""
    return tuple(sorted(registry().parts(kinds.PROBLEM_TYPE), key=lambda each: len(each.problem.__mro__)))


def type_for(problem_class: type, types: Sequence[ProblemType]) -> ProblemType:
    """Return the type for the nearest base of this class that has one."""
    for base in problem_class.__mro__[:-1]:
        for each in (BIDDERS, *types):
            if each.problem is base:
                return each
    if name := getattr(problem_class, "__problem_type__", None):
        return type_named(name)  # the class cannot do without its plugin, so this says why that is missing
    return Unregistered(problem_class)


def type_named(name: str) -> ProblemType:
    found: ProblemType = BIDDERS if name == BIDDERS.name else registry().get(kinds.PROBLEM_TYPE, name)
    return found
