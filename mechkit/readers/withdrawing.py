"""Offers that are withdrawn. Their agents leave the problem, but the job stays the same."""

from collections.abc import Collection

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction, DroppedOffer
from mechkit.errors import InputError, counted, listing
from mechkit.registry.problem_type import ProblemType


class NoOffersError(InputError):
    """Every offer is withdrawn. A run says which in `dropped`."""

    dropped: tuple[DroppedOffer, ...] = ()


def named(auction: Auction, positions: Collection[int]) -> str:
    agents = [auction.agents[position] for position in sorted(positions)]
    return f"{counted(len(agents), 'offer')} ({listing(agent.id for agent in agents)}, first in {agents[0].place})"


def without(auction: Auction, positions: Collection[int], problem_type: ProblemType) -> Auction:
    agents = [agent for at, agent in enumerate(auction.agents) if at not in positions]
    if not agents:
        raise NoOffersError("every offer is withdrawn")
    try:
        with blaming(problem_type):
            problem = problem_type.without(auction.problem, frozenset(positions))
    except InputError as error:
        raise InputError(f"cannot withdraw {named(auction, positions)}: {error}") from None
    return attrs.evolve(auction, problem=problem, agents=agents)
