"""Deciding monotonicity and stability from a decision tree. Plain runs confirm each counterexample."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from mechkit import Allocator, Bids, Fault, Finding, Witness, Workloads
from mechkit.text import show
from mechkit_proofs.exploring import plain_result
from mechkit_proofs.solver import Solver, UndecidedError
from mechkit_proofs.symbolic_run import Point
from mechkit_proofs.tree import Leaf, Tree, leaves_of, where

_NOT_CONFIRMED = "plain runs do not confirm a counterexample that symbolic runs gave, so the two differ"


def against_monotonicity(rule: Allocator, tree: Tree, solver: Solver, first_only: bool) -> Iterator[Finding]:
    """Yield a finding if some workload of the whole rule, or else of its first stage, moves the wrong way."""

    def solve(bids: Bids) -> Workloads:
        return rule.first(bids).workloads if first_only else rule.workloads(bids)

    given = {leaf: leaf.result.workloads if first_only else leaf.result for leaf in leaves_of(tree)}
    for agent, buys in enumerate(rule.buyers):
        for level in sorted({workloads[agent] for workloads in given.values()})[1:]:
            less = {leaf for leaf, workloads in given.items() if workloads[agent] < level}
            more = given.keys() - less
            at_low, at_high = (more, less) if buys else (less, more)
            if points := _rising_bid(tree, solver, agent, at_low, at_high):
                runs = [plain_result(solve, point) for point in points]
                before, after = (workloads[agent] for workloads in runs)
                if before == after or (before < after) == buys:
                    raise UndecidedError(_NOT_CONFIRMED)
                yield _not_monotone(rule, agent, points, runs, first_only)


def _not_monotone(
    rule: Allocator, agent: int, points: Sequence[Point], runs: Sequence[Workloads], first_only: bool
) -> Finding:
    (low, high), (before, after) = (point[agent] for point in points), (run[agent] for run in runs)
    text = f"gives it a workload of {_shown(before)} at a bid of {show(low)}, and {_shown(after)} at {show(high)}"
    if first_only:
        fault = Fault(f"A1 {text}", (low, high), (before, after))
        return refutation("a1-monotone", "the first stage is monotone", rule, agent, fault, points, runs)
    # If two bidders with these costs or values swap bids, the payments cancel, and their gains add up to twice this.
    gain = (high - low) * abs(after - before) / 2
    text += (
        f". Whatever is paid, a bidder for whom one of these is true gains at least {show(gain)} by the other"
    )
    fault = Fault(f"the algorithm {text}", (low, high), (before, after), gain)
    return refutation("monotone", "the whole algorithm is monotone", rule, agent, fault, points, runs)


def against_stability(rule: Allocator, tree: Tree, solver: Solver) -> Iterator[Finding]:
    """Yield a finding if a bid can change the first stage's solution, but not the bidder's own workload in it."""
    leaves = leaves_of(tree)
    for leaf in leaves:
        for agent, own in enumerate(leaf.result.workloads):
            alike = {each for each in leaves if each is not leaf and each.result.workloads[agent] == own}
            if alike and (points := _rising_bid(tree, solver, agent, {leaf}, alike)):
                left, right = (plain_result(rule.first, point) for point in points)
                if left == right or left.workloads[agent] != right.workloads[agent]:
                    raise UndecidedError(_NOT_CONFIRMED)
                low, high = (point[agent] for point in points)
                what = "the solution's detail" if left.workloads == right.workloads else "another's workload"
                text = f"from a bid of {show(low)} to {show(high)} its workload in A1 stays {own}, but {what} changes"
                fault, runs = Fault(text, (low, high), (own, own)), (left.workloads, right.workloads)
                yield refutation("a1-stable", "the first stage is stable", rule, agent, fault, points, runs)


def _rising_bid(
    tree: Tree, solver: Solver, agent: int, at_low: set[Leaf], at_high: set[Leaf]
) -> tuple[Point, Point] | None:
    """Return two profiles that lead to these leaves. They differ only in the agent's bid, which rises."""
    found = solver.example(
        solver.bids[agent] < solver.other_bid,
        where(tree, at_low, solver),
        solver.at_other_bid(where(tree, at_high, solver), agent),
    )
    if found is None:
        return None
    low, other_bid = found[:-1], found[-1]
    return low, (*low[:agent], other_bid, *low[agent + 1 :])


def refutation(
    check: str,
    claim: str,
    rule: Allocator,
    agent: int,
    fault: Fault,
    points: Sequence[Point],
    runs: Sequence[Workloads] = (),
) -> Finding:
    profiles = tuple(zip(map(Bids.of, points), runs, strict=False))
    witness = Witness(rule.auction.with_bids(points[0]), agent, fault, profiles=profiles)
    return Finding(check, claim, "that fails", cases=1, telling=1, witness=witness)


def _shown(work: Fraction | int) -> str:
    return show(Fraction(work))
