"""One outcome from those of an input's independent auctions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs

from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Agent, Auction, DroppedOffer
from mechkit.core.values.awards import Award, OwnerAward
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.split import Split, Subauction
from mechkit.results.outcome import Holding, Outcome

Result = Outcome | tuple[DroppedOffer, ...]
"""An auction's outcome or, if no offer remains in it, the offers that were dropped."""


def joined(
    split: Split, results: Sequence[Result], problem_type: ProblemType, seed: int, holding: Holding
) -> Outcome:
    """Return the outcomes as one, with the agents in the order of the input and under their qualified names."""
    by_row: dict[int, Award] = {}
    owners: list[OwnerAward] = []
    pairs = [
        (each, one) for each, one in zip(split.subauctions, results, strict=True) if isinstance(one, Outcome)
    ]
    outcomes = [outcome for _, outcome in pairs]
    for each, outcome in pairs:
        rows = {agent.id: row for agent, row in zip(each.reading.auction.agents, each.rows, strict=True)}
        for award in outcome.awards:
            by_row[rows[award.agent.id]] = attrs.evolve(award, agent=_qualified(award.agent, each))
        for paid in outcome.owners or ():
            held = tuple(map(each.qualified, paid.agents))
            owners.append(attrs.evolve(paid, owner=each.qualified(paid.owner), agents=held))
    awards, problem = tuple(by_row[row] for row in sorted(by_row)), split.problem
    if withdrawn := {row for each in split.subauctions for row in each.rows} - by_row.keys():
        with blaming(problem_type):
            problem = problem_type.without(problem, withdrawn)

    first, sources = outcomes[0], split.subauctions[0].reading.auction.sources
    solutions = {each.name: outcome.solution for each, outcome in pairs if outcome.solution is not None}
    means = [outcome.expected_cost for outcome in outcomes if outcome.expected_cost is not None]
    return attrs.evolve(
        first,
        auction=Auction(
            problem,
            tuple(award.agent for award in awards),
            sources=sources,
            dropped=tuple(_dropped(split, results, problem_type)),
        ),
        awards=awards,
        owners=None if first.owners is None else tuple(owners),
        solution=solutions or None,
        ratio=first.ratio if all(outcome.ratio == first.ratio for outcome in outcomes) else None,
        oracles=tuple(dict.fromkeys(name for outcome in outcomes for name in outcome.oracles)),
        not_truthful=max(outcome.not_truthful for outcome in outcomes),
        payment_rule=max(outcome.payment_rule for outcome in outcomes),
        seed=None if all(outcome.seed is None for outcome in outcomes) else seed,
        expected_cost=sum(means, Fraction(0)) if len(means) == len(outcomes) else None,
        problem_type=problem_type,
        holding=holding,
    )


def _dropped(split: Split, results: Sequence[Result], problem_type: ProblemType) -> Iterator[DroppedOffer]:
    """Yield the dropped offers under their qualified ids. Each counts for the bidder of its row."""
    bidders = problem_type.columns(split.problem).get("bidder")
    for each, result in zip(split.subauctions, results, strict=True):
        rows = {agent.id: row for agent, row in zip(each.reading.auction.agents, each.rows, strict=True)}
        for offer in result.auction.dropped if isinstance(result, Outcome) else result:
            owner = bidders[rows[offer.id]] if bidders and offer.id in rows else offer.owner
            yield attrs.evolve(offer, id=each.qualified(offer.id), owner=owner)


def _qualified(agent: Agent, within: Subauction) -> Agent:
    owner, *others = (None if each.owner is None else within.qualified(each.owner) for each in agent.offers)
    rivals = [attrs.evolve(offer, owner=other) for offer, other in zip(agent.rivals, others, strict=True)]
    return attrs.evolve(agent, id=within.qualified(agent.id), owner=owner, rivals=rivals, alias=None)
