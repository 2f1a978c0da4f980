"""`audit`: choose the auctions, run the checks, shrink what they find."""

import itertools
import math
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from random import Random
from typing import Any

from mechkit.auditing.budget import Budget
from mechkit.auditing.campaign import Campaign, Subject
from mechkit.auditing.checks.checklist import checklist
from mechkit.auditing.report import AuditReport
from mechkit.core.amounts import DEFAULT_PRECISION, amount
from mechkit.core.auction import Auction
from mechkit.core.composition import allocate
from mechkit.core.mechanism import Mechanism
from mechkit.core.parts import blaming, require_parameters
from mechkit.core.stages import Generator
from mechkit.core.terms import Terms
from mechkit.errors import ContractError, InputError
from mechkit.graphs.backend import Backend
from mechkit.graphs.network import Network
from mechkit.readers.read import take_in
from mechkit.readers.tender import Setup, Tender, accepted
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry

DEFAULT_BUDGET = 5.0
_SHRINKING_SHARE = 0.5
_SIZES = (4, 5, 6, 6, 7, 7, 8, 8, 9, 10, 12)


def audit(
    mechanism: str | Mechanism,
    source: Any = None,
    *,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    generator: Generator | None = None,
    agents: Iterable[Hashable] | None = None,
    probes: Iterable[object] = (),
    checks: Callable[[str], bool] | None = None,
    timed: bool = True,
    backend: str | Backend = choosing.DEFAULT_BACKEND,
    reserve: object = None,
    precision: int = DEFAULT_PRECISION,
    settings: Mapping[str, Any] | None = None,
    **loading: Any,
) -> AuditReport:
    """Test each hypothesis of Theorem 3.2, and its conclusion, on `source` or else on generated auctions.

    - `budget`: the seconds of search at most. Shrinking a witness may take half as long again.
    - `generator`: used in place of the mechanism's own.
    - `agents`, `probes`: with a `source`, sweep only these agents, and try these bids too.
    - `checks`: a test of a check's name, to run only some.
    - `timed`: False does all the work that the budget stands for, however slow the machine.
    - The rest are as in `run`.
    """
    chosen: Mechanism = registry().get(kinds.MECHANISM, mechanism)
    terms, repair = Terms(reserve=reserve, precision=precision), loading.pop("largest_component", False)
    setup = Setup(choosing.backend(backend), terms, largest_component=repair)
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")
    asked = [_probe(probe) for probe in probes]
    if source is None:
        if asked or agents is not None or reserve is not None:
            raise InputError("--agents, --probe and --reserve need a FILE")
        if any(loading.get(stop) not in (None, ()) for stop in ("start", "end", "visit")):
            raise InputError("--start, --end and --visit need a FILE")
        subjects = _generated(chosen, generator or chosen.generator, Setup(setup.backend), seed)
    else:
        tender = Tender.of(chosen, settings, take_in(source, **loading), setup)
        chosen, auction = tender.mechanism, tender.auction
        subjects = iter([Subject(auction, _positions(chosen, auction, agents, seed), True, asked)])

    first = next(subjects)
    if source is None:
        chosen = chosen.adapted(first.auction.problem, settings or {})
    oracles = choosing.suited_oracles(chosen, first.auction.problem)
    wanted = [check for check in checklist(chosen, oracles) if checks is None or checks(check.name)]
    campaign, spent = Campaign(chosen, oracles, wanted, seed), Budget(budget, timed)
    campaign.search(itertools.chain([first], subjects), spent)
    campaign.shrink_witnesses(lambda witnesses: Budget(budget * _SHRINKING_SHARE / witnesses, timed))
    return AuditReport(
        mechanism=chosen,
        backend=setup.backend.name if isinstance(first.auction.problem, Network) else None,
        findings=campaign.findings,
        seed=seed,
        budget=budget,
        source=os.fspath(source) if isinstance(source, str | os.PathLike) else None,
        offered=None if source is None else len(first.auction.agents),
        auctions=campaign.auctions,
        agents=campaign.agents,
        solves=spent.solves,
        timed_out=spent.timed_out,
    )


def _generated(
    mechanism: Mechanism, generator: Generator | None, setup: Setup, seed: int
) -> Iterator[Subject]:
    if generator is None:
        raise InputError(
            f"{mechanism!r} has no generator of auctions. Give it an input to audit, "
            "or pass generator= to first_stage or compose"
        )
    require_parameters(generator, ("rng", "size"), f"the generator of {mechanism!r}")
    rng, refusals = Random(seed), 0
    for size in itertools.cycle(_SIZES):
        with blaming(f"the generator of {mechanism!r}"):
            auction = generator(rng, size)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        try:
            auction = accepted(mechanism, auction, setup)
        except InputError as error:
            refusals += 1
            if refusals == 1000:
                raise InputError(f"{mechanism!r} refuses all that its generator makes: {error}") from None
            continue
        refusals = 0
        yield Subject(auction, rng.sample(range(len(auction.agents)), min(len(auction.agents), max(_SIZES))))


def _positions(
    mechanism: Mechanism, auction: Auction, agents: Iterable[Hashable] | None, seed: int
) -> list[int]:
    """A large input outlasts the budget, so those with most work come first, and equals in random order."""
    if agents is not None:
        return auction.positions(agents)
    positions = Random(seed).sample(range(len(auction.agents)), len(auction.agents))
    try:
        workloads = allocate(mechanism, auction.problem, auction.bids).workloads
    except ContractError:
        return positions  # the checks will say what is wrong
    return sorted(positions, key=lambda position: -workloads[position])


def _probe(value: object) -> Fraction:
    """Thresholds need not be decimals, so neither do the bids that replay a fault."""
    top, slash, bottom = str(value).partition("/")
    divisor = amount(bottom, "the probe") if slash else 1
    if not divisor:
        raise InputError(f"the probe {value} divides by zero")
    return amount(top, "the probe") / divisor
