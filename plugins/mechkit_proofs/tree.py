"""A rule as a decision tree over the bids. Each leaf is one of its results, or None where it was not followed."""

from collections.abc import Callable, Collection
from functools import cache
from typing import Any, TypeAlias

import attrs

from mechkit_proofs.linear import Terms
from mechkit_proofs.solver import Formula, Solver
from mechkit_proofs.symbolic_run import Answer, Point


@attrs.frozen(eq=False)
class Leaf:
    result: Any


@attrs.frozen(eq=False)
class Split:
    """The tree `yes` at the bids with "terms ≤ 0", and the tree `no` at the others."""

    terms: Terms
    yes: "Tree"
    no: "Tree"


Tree: TypeAlias = Leaf | Split

UNKNOWN = Leaf(None)
_TRUE, _FALSE = Leaf(True), Leaf(False)


class Trees:
    """Makes trees in which equal subtrees are one object, and a split between two equal ones is left out."""

    def __init__(self) -> None:
        self._split = cache(Split)
        self._leaves: list[Leaf] = []

    def leaf(self, result: Any) -> Leaf:
        for leaf in self._leaves:  # a result need not be hashable
            if leaf.result == result:
                return leaf
        self._leaves.append(Leaf(result))
        return self._leaves[-1]

    def split(self, terms: Terms, yes: Tree, no: Tree) -> Tree:
        return yes if yes is no else self._split(terms, yes, no)

    def replaced(self, tree: Tree, new: Callable[[Leaf], Tree]) -> Tree:
        """Return the tree with a new subtree in the place of each leaf that is known."""

        @cache
        def of(node: Tree) -> Tree:
            if isinstance(node, Split):
                return self.split(node.terms, of(node.yes), of(node.no))
            return node if node is UNKNOWN else new(node)

        return of(tree)


def leaves_of(tree: Tree) -> list[Leaf]:
    """Return the leaves that are known, each once."""
    seen: set[Tree] = {UNKNOWN}
    leaves, waiting = [], [tree]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            if isinstance(node, Split):
                waiting += [node.no, node.yes]
            else:
                leaves.append(node)
    return leaves


def where(tree: Tree, leaves: Collection[Leaf], solver: Solver) -> Formula:
    """Return the formula of the bids that lead to one of these leaves."""

    @cache
    def formula(node: Tree) -> Formula:
        if isinstance(node, Leaf):
            return solver.true if node is _TRUE else solver.false
        return solver.z3.If(solver.formula(node.terms), formula(node.yes), formula(node.no))

    return formula(Trees().replaced(tree, lambda leaf: _TRUE if leaf in leaves else _FALSE))


def case_at(tree: Tree, point: Point, solver: Solver) -> tuple[list[Answer], Any]:
    """Return the inequalities of the leaf that holds the point, and its result."""
    path = []
    while isinstance(tree, Split):
        path.append((tree.terms, holds := solver.holds_at(tree.terms, point)))
        tree = tree.yes if holds else tree.no
    return path, tree.result
