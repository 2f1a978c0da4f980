"""The auctions that an audit examines, and their agents."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from random import Random

import attrs

from mechkit.auditing.findings import end_on_exit
from mechkit.auditing.traits import Traits, is_slow
from mechkit.core.composition.rule import Rule
from mechkit.core.mechanisms.adapting import require_settings
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import Lots, is_random, redrawn
from mechkit.core.operators.lottery import Lottery
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.kinds import Generator
from mechkit.core.stages.signatures import require_parameters
from mechkit.core.values.amounts import show
from mechkit.core.values.auction import Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.within import nearest_bid, origin_of
from mechkit.errors import ContractError, InputError, MechkitError
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction

_SIZES = (4, 5, 6, 7, 8, 16, 6, 9, 7, 20, 10, 8, 25, 12, 5, 32, 7)
"""The sizes of generated auctions. The large ones rise, so that a stage which cannot take them is noticed in time."""
_SMALL, _SWEPT_IF_SMALL, _SWEPT_IF_LARGE = 12, 6, 3
_MOST_FOR_EVERY_CHECK = 64
_DRAWS = 4

_BROAD_SIZES = (5, 7, 9, 6, 8, 10)
_SAMPLE_OF_BIDS = 60

_Respelling = Callable[[Random, Fraction], Fraction]
_EXTREME: tuple[_Respelling, ...] = (
    lambda rng, bid: bid * 10**15,
    lambda rng, bid: bid / 10**6,
    lambda rng, bid: bid + 10**17,  # floats cannot tell these apart
)
_RESPELLINGS: tuple[_Respelling | None, ...] = (
    *(None, lambda rng, bid: bid / 10),
    *(None, lambda rng, bid: bid + Fraction(rng.randrange(100), 100)),
    *(None, _EXTREME[0]),
    *(None, lambda rng, bid: bid + Fraction(rng.randrange(2), 2)),
    *(None, _EXTREME[1]),
    *(None, _EXTREME[2]),
)
"""How each auction's bids are changed, in turn. Every other stays as it is, and most of the rest keep their ties."""


@attrs.frozen
class AuditTarget:
    """An auction, prepared once for each seed, and the agents to sweep. If `thorough`, each gets every check."""

    auctions: Sequence[PreparedAuction]
    agents: Sequence[int]
    thorough: bool = False
    probes: Sequence[Fraction] = ()


def given(prepared: PreparedAuction, seed: int, probes: Sequence[Fraction]) -> AuditTarget:
    for probe in probes:
        if probe < origin_of(prepared.rule.domain):
            raise InputError(f"the probe is negative: {show(probe)}. {prepared.rule.name} takes no such bid")
    auction, auctions = prepared.auction, [prepared]
    if is_random(prepared.rule):
        auctions += [prepared.with_seed(seed + draw) for draw in range(1, _DRAWS)]
    auctions += _with_other_payment_rules(prepared)
    if prepared.options.agents is not None:
        return AuditTarget(auctions, auction.positions(prepared.options.agents), True, probes)
    # A large input outlasts the budget, so those with most work come first, and equals in random order.
    positions = Random(seed).sample(range(len(auction.agents)), len(auction.agents))
    try:
        workloads = prepared.rule.allocate(auction.problem, prepared.bids).workloads
        positions.sort(key=lambda position: -workloads[position])
    except ContractError as error:
        end_on_exit(error)  # the checks will say what else is wrong
    if prepared.rule.two_sided:
        positions = _by_turns(auction, positions)
    return AuditTarget(auctions, positions, len(positions) <= _MOST_FOR_EVERY_CHECK, probes)


def _by_turns(auction: Auction, positions: Sequence[int]) -> list[int]:
    """Return buyers and sellers by turns, so that a budget which reaches only a few agents reaches both sides."""
    sides = ([at for at in positions if auction.agents[at].side == side] for side in ("buy", "sell"))
    return [at for pair in itertools.zip_longest(*sides) for at in pair if at is not None]


def _with_other_payment_rules(prepared: PreparedAuction) -> list[PreparedAuction]:
    """Return the auction under draws that use its other payment rules, since the seeds tried may miss a rare part."""
    rule = prepared.rule
    if not is_random(rule) or rule.not_truthful:
        return []
    ways = {id(redrawn(rule, lots).payment_rule()): lots for lots in _lots_for_payment_rules(rule, {})}
    others = [lots for used, lots in ways.items() if used != id(rule.payment_rule())]
    return [attrs.evolve(prepared, lots=lots).on(prepared.auction) for lots in others]


def _lots_for_payment_rules(rule: Rule, lots: Lots) -> Iterator[Lots]:
    if not any(part.has_own_payment_rule for part in rule.parts):
        yield lots
        return
    for position, part in enumerate(rule.parts):
        yield from _lots_for_payment_rules(
            part, {**lots, rule.key: position} if isinstance(rule, Lottery) else lots
        )


@attrs.frozen
class GeneratedAuctions:
    """The auctions that a generator makes for a mechanism."""

    mechanism: Mechanism
    generator: Generator
    options: Options
    seed: int

    @classmethod
    def of(
        cls, mechanism: Mechanism, generator: Generator | None, options: Options, seed: int
    ) -> "GeneratedAuctions":
        if generator is None:
            raise InputError(
                f"{mechanism!r} has no generator of auctions. Give it an input to audit, "
                "or pass generator= to first_stage or compose"
            )
        require_parameters(generator, ("rng", "size"), f"the generator of {mechanism!r}")
        require_settings(mechanism, options.settings)
        return cls(mechanism, generator, options, seed)

    def deep(self, traits: Traits) -> Iterator[AuditTarget]:
        """Yield the deep search's subjects: auctions of many sizes, some with their bids scaled or shifted."""
        rng, owners, largest = Random(self.seed), Random(f"owners {self.seed}"), max(_SIZES)
        for size, respell in zip(itertools.cycle(_SIZES), itertools.cycle(_RESPELLINGS)):
            if size > largest:
                continue
            try:
                prepared = self._drawn(rng, size)
            except MechkitError as error:
                end_on_exit(error)
                if size <= _SMALL:
                    raise
                largest = size - 1
                continue
            if size > _SMALL and is_slow(prepared):
                largest = size - 1
                continue
            count = len(prepared.auction.agents)
            agents = rng.sample(
                range(count), min(count, _SWEPT_IF_SMALL if size <= _SMALL else _SWEPT_IF_LARGE)
            )
            auction = _on_its_terms(
                prepared, None if traits.is_native and respell in _EXTREME else respell, rng
            )
            if self.options.terms.by_owner:
                auction = _with_owners(auction, owners)
            prepared = attrs.evolve(prepared, auction=auction).with_seed(rng.randrange(10**6))
            others = _with_other_payment_rules(prepared)
            # Only some sweeps get the checks of payments, and those could all fall to one rule.
            yield AuditTarget([prepared, *others], agents, thorough=bool(others) and size == _SIZES[0])

    def broad(self) -> Iterator[PreparedAuction]:
        """Yield the broad search's auctions: small ones, with the generator's own bids."""
        rng = Random(f"broad {self.seed}")
        for size in itertools.cycle(_BROAD_SIZES):
            prepared = self._drawn(rng, size)
            prepared = attrs.evolve(prepared, auction=_on_its_terms(prepared, None, rng))
            yield prepared.with_seed(rng.randrange(10**6)) if is_random(prepared.rule) else prepared

    def ordinary_bids(self) -> Bids:
        auctions = itertools.islice(self.broad(), _SAMPLE_OF_BIDS)
        return Bids.of(bid for prepared in auctions for bid in prepared.auction.bids)

    def _drawn(self, rng: Random, size: int) -> PreparedAuction:
        for _ in range(1000):
            with blaming(f"the generator of {self.mechanism!r}"):
                auction = self.generator(rng, size)
                if not isinstance(auction, Auction):
                    raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
            try:
                return PreparedAuction.accepting(
                    self.mechanism, self._with_figures(auction, rng), self.options
                )
            except InputError as error:
                refusal = error
        raise InputError(f"{self.mechanism!r} refuses all that its generator makes: {refusal}")

    def _with_figures(self, auction: Auction, rng: Random) -> Auction:
        """Add the column that a planned mechanism needs. Any figures will do, since no bid has a say in them."""
        column = self.options.plan_by or self.mechanism.plan_by
        if column is None or column in auction.agents[0].attributes:
            return auction
        agents = [
            attrs.evolve(each, attributes={**each.attributes, column: rng.randint(1, 9)})
            for each in auction.agents
        ]
        return attrs.evolve(auction, agents=agents)


def _on_its_terms(prepared: PreparedAuction, respell: _Respelling | None, rng: Random) -> Auction:
    """Return the auction with reserves set, and bids moved into the domain and a seller's reserve, as a run demands."""
    terms, side, domain = prepared.options.terms, prepared.rule.side, prepared.rule.domain
    auction = terms.with_reserves(prepared.auction, side)
    has_reserves = any(agent.reserve is not None for agent in auction.agents)
    if respell and not has_reserves:
        respelt = [respell(rng, bid) for bid in auction.bids]
        if all(bid in domain for bid in respelt):
            auction = auction.with_bids(respelt)
    if not (has_reserves or domain.is_limited or min(auction.bids.integers) < 0):
        return auction
    auction, bids = terms.within(auction, side, domain), []
    for agent in auction.agents:
        bid, ceiling = nearest_bid(domain, agent.bid, side.of(agent)), side.of(agent).ceiling(agent.reserve)
        bids.append(bid if ceiling is None else min(bid, ceiling))
    return auction.with_bids(bids)


def _with_owners(auction: Auction, rng: Random) -> Auction:
    """Return the auction with an owner for every two to four agents, unless the generator has named owners itself."""
    agents = auction.agents
    if any(agent.owner is not None for agent in agents):
        return auction
    names = [f"owner-{at // rng.randint(2, 4) + 1}" for at in rng.sample(range(len(agents)), len(agents))]
    owned = [attrs.evolve(agent, owner=name) for agent, name in zip(agents, names, strict=True)]
    return attrs.evolve(auction, agents=owned)
