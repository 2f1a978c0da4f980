"""`simulate`: run several mechanisms on the same random auctions."""

import re
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

import attrs
import numpy as np

from mechkit import plain
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.signatures import signature_of
from mechkit.core.values.auction import Auction
from mechkit.core.values.columns import Columns
from mechkit.core.values.prior import Floats, Priors
from mechkit.core.values.roster import Roster
from mechkit.errors import InputError, collecting_notices, each_notice_once, notice
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.preparing.several import chosen_mechanisms, options_of, prepare_one
from mechkit.readers.limits import MAX_AGENTS, whole_number
from mechkit.results.simulation import Simulation, simulation_of
from mechkit.running.plan import finished
from mechkit.running.trials import FromGenerator, FromPriors, Trials

_MOST_NUMBERS = 10**8
_PARTICULARS = re.compile(r"\(.*?\)|[\d.,]*\d|'[^']*'(, '[^']*')*|s\b")


def simulate(
    mechanisms: str | Mechanism | Iterable[str | Mechanism],
    priors: Any,
    *,
    draws: int = 1000,
    seed: int = 0,
    size: int = 10,
    reserve: object = None,
    settings: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: Any = None,
    progress: bool = True,
    **reading: Any,
) -> Simulation:
    """Run each mechanism on the same `draws` random auctions, in which everyone bids truthfully.

    `priors` says where the auctions come from. It is one of these:

    - a prior for each bidder, as a list or a mapping by id. A prior is what `myerson` takes;
    - a pair of any input that `read` takes, and the priors of its agents: one for all, a list or a mapping;
    - a generator: a function of a `random.Random`, or of that and `size`, which returns an `Auction`.

    The other options are those of `run`. Each setting goes to the mechanisms that have it. Returns a `Simulation`,
    which is the same on any workers. Raises `InputError` for bad input, and names the draw if a run fails.

    Examples:
        >>> from scipy.stats import uniform
        >>> result = simulate("second-price", [uniform(0, 1)] * 2, draws=400)
        >>> abs(result.means["second-price"] - 1 / 3) < 3 * result.standard_errors["second-price"]
        True
    """
    chosen = chosen_mechanisms([mechanisms])
    draws, seed = whole_number(draws, "draws", 1), whole_number(seed, "seed", 0)
    size = whole_number(size, "size", 1, MAX_AGENTS)
    _require_room(draws, 2 * len(chosen))
    options = options_of(
        chosen,
        "simulate",
        seed=seed,
        reserve=reserve,
        settings=settings,
        jobs=jobs,
        executor=executor,
        scheduler=scheduler,
        progress=progress,
        **reading,
    )
    options.refuse_splitting("simulate")
    if options.agents is not None:
        raise InputError("simulate adds up all the payments, so it takes no agents")
    local = attrs.evolve(options, jobs=1, executor=None, scheduler=None, progress=False)
    with each_notice_once():
        trials = _trials(chosen, priors, local, draws, size)
    with collecting_notices() as heard:
        first = trials.vetted()  # bad input and a faulty stage show here, before any worker starts
    if options.jobs != 1 and not trials.follows_the_seed():
        notice(
            "the generator draws from another source than its rng, so the seed does not fix the result. "
            "Workers would repeat each other's auctions, so none are used"
        )
        options = attrs.evolve(local, progress=options.progress)
    said: set[str] = set()
    _say_what_is_new(heard, said)
    totals = np.empty((draws, len(chosen), 2))
    notices = {}
    with closing(finished(options, trials, range(draws), (), "draws", "simulating")) as results:
        for draw, (totals[draw], heard) in results:
            if heard:
                notices[draw] = heard
    for draw in sorted(notices):
        _say_what_is_new(notices[draw], said)
    return simulation_of(first, totals, seed)


def _say_what_is_new(notices: list[str], said: set[str]) -> None:
    """Give the notices not yet `said`. Two count as one if they differ only in numbers, names and places."""
    for text in notices:
        if (gist := _PARTICULARS.sub("", text)) not in said:
            said.add(gist)
            notice(text)


def _trials(mechanisms: list[Mechanism], priors: Any, options: Options, draws: int, size: int) -> Trials:
    if _is_generator(priors):
        return FromGenerator(mechanisms, priors, size if _takes_size(priors) else None, options)
    if isinstance(priors, tuple) and len(priors) == 2 and _is_source(priors[0]):
        reading, believed = options.read(priors[0]), Priors.of(priors[1])
    else:
        believed = Priors.of(priors)
        if believed.everyone:
            raise InputError(
                "one prior does not say how many bidders there are: give a list, as in [prior] * 3"
            )
        reading = options.read(Auction(Columns(), dict.fromkeys(believed.ids, 0)))
    ids = [agent.id for agent in reading.auction.agents]
    bids = _drawn_bids(believed, ids, draws, options.terms.seed or 0)
    auctions = [prepare_one(each, reading, options, PreparedAuction.offered) for each in mechanisms]
    if any(agent.rivals for prepared in auctions for agent in prepared.auction.agents):
        raise InputError(
            "priors give each agent one bid, so they cannot stand for rival bids. Use a generator"
        )
    return FromPriors(auctions, {name: at for at, name in enumerate(ids)}, bids)


def _drawn_bids(priors: Priors, ids: list[Any], draws: int, seed: int) -> Floats:
    """Return a row of bids for each draw. More draws add rows, and leave the earlier ones as they are."""
    _require_room(draws, len(ids))
    bids, clipped = np.random.default_rng(seed).random((draws, len(ids))), 0
    for at, prior in enumerate(priors.of_agents(Roster(ids))):
        values = prior.values_at(bids[:, at])
        bids[:, at], clipped = prior.as_bids(values), clipped + int((values < 0).sum())
    if clipped:
        notice(
            f"clipped {clipped:,} of the {bids.size:,} values drawn from the priors to 0, "
            "since a prior gives no negative bids"
        )
    return bids


def _require_room(draws: int, numbers: int) -> None:
    if draws * numbers > _MOST_NUMBERS:
        raise InputError(
            f"{draws:,} draws are too many to hold: the most here is {_MOST_NUMBERS // numbers:,}"
        )


def _is_generator(given: Any) -> bool:
    return callable(given) and not hasattr(given, "ppf")


def _takes_size(generator: Callable[..., Any]) -> bool:
    try:
        signature_of(generator).bind(None)
    except TypeError:
        return True
    return False


def _is_source(given: Any) -> bool:
    """Return whether `given` is an auction's input, and not a prior."""
    try:
        Priors.of([given])
    except InputError:
        return True
    return plain.has_names(given)
