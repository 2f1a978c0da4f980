"""The auctions that an audit examines, and their agents."""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from random import Random

import attrs

from mechkit.auditing.findings import end_on_exit
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import Generator
from mechkit.core.stages.signatures import require_parameters
from mechkit.core.values.auction import Auction
from mechkit.errors import ContractError, InputError, MechkitError
from mechkit.preparing.options import Options
from mechkit.preparing.tender import Tender

_SIZES = (4, 5, 6, 7, 8, 16, 6, 9, 7, 20, 10, 8, 25, 12, 5, 32, 7)
"""The large ones come in rising order, so that a stage which cannot take them is noticed in time."""
_SMALL, _SWEPT_IF_SMALL, _SWEPT_IF_LARGE = 12, 6, 3
_SLOWEST_SOLVE = 0.5
_MOST_FOR_EVERY_CHECK = 64
_DRAWS = 4

_RESPELLINGS: tuple[Callable[[Random, Fraction], Fraction] | None, ...] = (
    None,
    lambda rng, bid: bid / 10,
    None,
    lambda rng, bid: bid + Fraction(rng.randrange(100), 100),
    None,
    lambda rng, bid: bid * 10**15,
    None,
    lambda rng, bid: bid + Fraction(rng.randrange(2), 2),
    None,
    lambda rng, bid: bid / 10**6,
    None,
    lambda rng, bid: bid + 10**17,  # floats cannot tell these apart
)
"""Most keep the generator's ties."""


@attrs.frozen
class Subject:
    """An auction, as a tender for each seed, and the agents to sweep. A `thorough` one gets every check for each."""

    tenders: Sequence[Tender]
    agents: Sequence[int]
    thorough: bool = False
    probes: Sequence[Fraction] = ()


def given(tender: Tender, seed: int, probes: Sequence[Fraction]) -> Subject:
    auction, tenders = tender.auction, [tender]
    if is_random(tender.rule):
        tenders += [tender.with_seed(seed + draw) for draw in range(1, _DRAWS)]
    if tender.options.agents is not None:
        return Subject(tenders, auction.positions(tender.options.agents), True, probes)
    # A large input outlasts the budget, so those with most work come first, and equals in random order.
    positions = Random(seed).sample(range(len(auction.agents)), len(auction.agents))
    try:
        workloads = tender.rule.allocate(auction.problem, tender.bids).workloads
        positions.sort(key=lambda position: -workloads[position])
    except ContractError as error:
        end_on_exit(error)  # the checks will say what else is wrong
    return Subject(tenders, positions, len(positions) <= _MOST_FOR_EVERY_CHECK, probes)


def generated(
    mechanism: Mechanism, generator: Generator | None, options: Options, seed: int
) -> Iterator[Subject]:
    if generator is None:
        raise InputError(
            f"{mechanism!r} has no generator of auctions. Give it an input to audit, "
            "or pass generator= to first_stage or compose"
        )
    require_parameters(generator, ("rng", "size"), f"the generator of {mechanism!r}")
    mechanism._require_settings(options.settings)
    rng, owners, largest = Random(seed), Random(f"owners {seed}"), max(_SIZES)
    for size, respell in zip(itertools.cycle(_SIZES), itertools.cycle(_RESPELLINGS)):
        if size > largest:
            continue
        try:
            tender = _drawn(mechanism, generator, options, rng, size)
        except MechkitError as error:
            end_on_exit(error)
            if size <= _SMALL:
                raise
            largest = size - 1
            continue
        if size > _SMALL and _is_slow(tender):
            largest = size - 1
            continue
        count = len(tender.auction.agents)
        agents = rng.sample(range(count), min(count, _SWEPT_IF_SMALL if size <= _SMALL else _SWEPT_IF_LARGE))
        auction = _respelt(_with_reserves(tender), respell, rng)
        if options.terms.by_owner:
            auction = _with_owners(auction, owners)
        yield Subject([attrs.evolve(tender, auction=auction).with_seed(rng.randrange(10**6))], agents)


def _drawn(mechanism: Mechanism, generator: Generator, options: Options, rng: Random, size: int) -> Tender:
    for _ in range(1000):
        with blaming(f"the generator of {mechanism!r}"):
            auction = generator(rng, size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        try:
            return Tender.accepting(mechanism, auction, options)
        except InputError as error:
            refusal = error
    raise InputError(f"{mechanism!r} refuses all that its generator makes: {refusal}")


def _is_slow(tender: Tender) -> bool:
    """A stage that tries every subset would never finish at the next size. A second try rules out a mere hiccup."""
    for _ in range(2):
        began = time.process_time()
        try:
            tender.rule.allocate(tender.auction.problem, tender.bids)
        except MechkitError as error:
            end_on_exit(error)
            return False
        if time.process_time() - began < _SLOWEST_SOLVE:
            return False
    return True


def _with_reserves(tender: Tender) -> Auction:
    """A run would refuse a seller's bid above its reserve."""
    side, agents = tender.rule.side, []
    for agent in tender.options.terms.with_reserves(tender.auction, side).agents:
        ceiling = side.ceiling(agent.reserve)
        agents.append(agent if ceiling is None else attrs.evolve(agent, bid=min(agent.bid, ceiling)))
    return attrs.evolve(tender.auction, agents=agents)


def _with_owners(auction: Auction, rng: Random) -> Auction:
    """Two to four agents an owner, unless the generator has named owners itself."""
    agents = auction.agents
    if any(agent.owner is not None for agent in agents):
        return auction
    names = [f"owner-{at // rng.randint(2, 4) + 1}" for at in rng.sample(range(len(agents)), len(agents))]
    owned = [attrs.evolve(agent, owner=name) for agent, name in zip(agents, names, strict=True)]
    return attrs.evolve(auction, agents=owned)


def _respelt(
    auction: Auction, respell: Callable[[Random, Fraction], Fraction] | None, rng: Random
) -> Auction:
    if respell is None or any(agent.reserve is not None for agent in auction.agents):
        return auction
    return auction.with_bids([respell(rng, bid) for bid in auction.bids])
