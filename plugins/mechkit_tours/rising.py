"""From a backend's list of changes to a first stage's oracle."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

import mechkit
from mechkit import Bids, Change, Changes, FirstStage, FirstThresholds, Network, Piece, Solution


def has_sensitivity(problem: object) -> bool:
    return isinstance(problem, Network) and isinstance(problem.backend, mechkit.Sensitivity)


def can_sense(problem: object) -> bool:
    """Whether `sensitivity` serves the problem. It does not if the bundled backends are blocked."""
    try:
        return isinstance(problem, Network) and bool(sensitivity(problem))
    except mechkit.InputError:
        return False


def sensitivity(network: Network) -> mechkit.Sensitivity:
    """Return the network's backend if it offers `Sensitivity`, else the default one. Thresholds are the same on any."""
    found = network.backend if has_sensitivity(network) else mechkit.backend()
    if not isinstance(found, mechkit.Sensitivity):
        raise mechkit.InputError("no backend offers mechkit.Sensitivity")
    return found


def pieces_from_changes(
    stage: FirstStage, network: Network, bids: Bids, solved: Solution, changes_at: Callable[[Bids], Changes]
) -> FirstThresholds:
    """Return an oracle's pieces from `changes_at(bids)`: changes in workloads, on the scale of `bids.tie_broken`."""
    shared = changes_at(bids)

    def pieces(agent: int, start: Fraction) -> Iterator[Piece]:
        profile, solution, changes = bids, solved, shared
        if start < bids[agent]:  # changes only look upward, so solve again down there
            profile = bids.replace(agent, start)
            solution, changes = stage(network, profile), changes_at(profile)
        for change in changes(agent):
            yield Piece(max(start, profile.amount_of(change.at)), solution)
            solution = Solution(solution.workloads.plus(change.uses))
        yield Piece(mechkit.UNBOUNDED, solution)

    return pieces


def changes_by_edge(arc_changes: Changes, edge_of: Mapping[int, int]) -> Changes:
    """Turn a flow's changes into the agents'. `edge_of` gives the edge of each arc that costs that edge's bid."""
    arcs_of = defaultdict(list)
    for arc, edge in edge_of.items():
        arcs_of[edge].append(arc)

    def changes(agent: int) -> Iterator[Change]:
        # An edge carries flow one way only, and no way round it takes the same edge backwards.
        for change in (change for arc in arcs_of[agent] for change in arc_changes(arc)):
            uses: Counter[int] = Counter()
            for arc, use in change.uses.items():
                if arc in edge_of:
                    uses[edge_of[arc]] += use
            yield Change(change.at, uses)

    return changes
