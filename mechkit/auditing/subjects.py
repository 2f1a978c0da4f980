"""The auctions that an audit examines, and their agents."""

import itertools
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random

import attrs

from mechkit.core.composition.algorithm import allocate
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.stages.blame import blaming, require_parameters
from mechkit.core.stages.kinds import Generator
from mechkit.core.values.auction import Auction
from mechkit.errors import ContractError, InputError, MechkitError
from mechkit.preparing.tender import Setup, accepted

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
    """An auction and the agents to sweep in it. A `thorough` one gets every check for each of them."""

    auction: Auction
    agents: Sequence[int]
    seeds: Sequence[int]
    thorough: bool = False
    probes: Sequence[Fraction] = ()


def given(
    mechanism: Mechanism,
    auction: Auction,
    agents: Iterable[Hashable] | None,
    seed: int,
    probes: Sequence[Fraction],
) -> Subject:
    seeds = range(seed, seed + (_DRAWS if is_random(mechanism) else 1))
    if agents is not None:
        return Subject(auction, auction.positions(agents), seeds, True, probes)
    # A large input outlasts the budget, so those with most work come first, and equals in random order.
    positions = Random(seed).sample(range(len(auction.agents)), len(auction.agents))
    try:
        workloads = allocate(mechanism, auction.problem, auction.bids).workloads
        positions.sort(key=lambda position: -workloads[position])
    except ContractError:
        pass  # the checks will say what is wrong
    return Subject(auction, positions, seeds, len(positions) <= _MOST_FOR_EVERY_CHECK, probes)


def generated(
    mechanism: Mechanism, generator: Generator | None, setup: Setup, seed: int
) -> Iterator[Subject]:
    if generator is None:
        raise InputError(
            f"{mechanism!r} has no generator of auctions. Give it an input to audit, "
            "or pass generator= to first_stage or compose"
        )
    require_parameters(generator, ("rng", "size"), f"the generator of {mechanism!r}")
    rng, largest = Random(seed), max(_SIZES)
    for size, respell in zip(itertools.cycle(_SIZES), itertools.cycle(_RESPELLINGS)):
        if size > largest:
            continue
        try:
            auction = _drawn(mechanism, generator, setup, rng, size)
        except MechkitError:
            if size <= _SMALL:
                raise
            largest = size - 1
            continue
        if size > _SMALL and _is_slow(mechanism, auction):
            largest = size - 1
            continue
        count = len(auction.agents)
        agents = rng.sample(range(count), min(count, _SWEPT_IF_SMALL if size <= _SMALL else _SWEPT_IF_LARGE))
        yield Subject(_respelt(auction, respell, rng), agents, [rng.randrange(10**6)])


def with_owners(subjects: Iterable[Subject], seed: int) -> Iterator[Subject]:
    """Two to four agents an owner, unless the generator has named owners itself."""
    rng = Random(f"owners {seed}")
    for subject in subjects:
        agents = subject.auction.agents
        if all(agent.owner is None for agent in agents):
            names = [
                f"owner-{at // rng.randint(2, 4) + 1}" for at in rng.sample(range(len(agents)), len(agents))
            ]
            owned = [attrs.evolve(agent, owner=name) for agent, name in zip(agents, names, strict=True)]
            subject = attrs.evolve(subject, auction=attrs.evolve(subject.auction, agents=owned))
        yield subject


def _drawn(mechanism: Mechanism, generator: Generator, setup: Setup, rng: Random, size: int) -> Auction:
    for _ in range(1000):
        with blaming(f"the generator of {mechanism!r}"):
            auction = generator(rng, size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        try:
            return accepted(mechanism, auction, setup)
        except InputError as error:
            refusal = error
    raise InputError(f"{mechanism!r} refuses all that its generator makes: {refusal}")


def _is_slow(mechanism: Mechanism, auction: Auction) -> bool:
    """A stage that tries every subset would never finish at the next size. A second try rules out a mere hiccup."""
    for _ in range(2):
        began = time.process_time()
        try:
            allocate(mechanism, auction.problem, auction.bids)
        except MechkitError:
            return False
        if time.process_time() - began < _SLOWEST_SOLVE:
            return False
    return True


def _respelt(
    auction: Auction, respell: Callable[[Random, Fraction], Fraction] | None, rng: Random
) -> Auction:
    if respell is None or any(agent.reserve is not None for agent in auction.agents):
        return auction
    return auction.with_bids([respell(rng, bid) for bid in auction.bids])
