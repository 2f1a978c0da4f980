"""`simulate`: run several mechanisms on the same random auctions."""

import re
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from typing import Any

import attrs
import numpy as np

from mechkit import Auction, Columns, InputError, Mechanism, MechkitError, Priors, Roster, Runner, notice
from mechkit.files import MAX_AGENTS, whole_number
from mechkit.tables import is_instance
from mechkit.text import collecting_notices, each_notice_once, signature_of, unknown_name
from mechkit_simulate.simulation import FIGURES, Floats, Simulation, joined, simulation_of
from mechkit_simulate.trials import (
    FromGenerator,
    FromPriors,
    Strategy,
    Trials,
    offered_auctions,
    seed_of_lots,
)

_MOST_NUMBERS = 10**8
_PARTICULARS = re.compile(r"\(.*?\)|[\d.,]*\d|'[^']*'(, '[^']*')*|s\b")


def simulate(
    mechanisms: str | Mechanism | Iterable[str | Mechanism],
    priors: Any,
    *,
    draws: int = 1000,
    seed: int = 0,
    size: int | Iterable[int] = 10,
    strategies: Mapping[str, Callable[..., Any]] | None = None,
    optimum: str | Mechanism | Callable[[Auction], Any] | None = None,
    payments: bool = True,
    reserve: object = None,
    settings: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: Any = None,
    progress: bool = True,
    **reading: Any,
) -> Simulation:
    """Run each mechanism on the same `draws` random auctions.

    `priors` says where the auctions come from. It is one of these:

    - a prior for each bidder, as a list or a mapping by id. A prior is what `myerson` takes;
    - a pair of any input that `read` takes, and the priors of its agents: one for all, a list or a mapping;
    - a generator: a function of a `random.Random`, or of that and `size`, which returns an `Auction`.

    A generator may be given several sizes, and makes `draws` auctions of each.

    Everyone bids truthfully, unless `strategies` has a function under the mechanism's name. That turns a true value
    into a bid, and gets the `Agent` too if it needs a second argument. Costs are measured at the true values.

    `optimum` is an exact mechanism, or a function that returns an auction's optimal cost. The result then has each
    draw's ratio, and each mechanism's worst auction.

    The other options are those of `run`. Each setting goes to the mechanisms that have it. Returns a `Simulation`,
    which is the same on any workers. Raises `InputError` for bad input, and names the draw if a run fails.

    Examples:
        >>> from scipy.stats import uniform
        >>> result = simulate("second-price", [uniform(0, 1)] * 2, draws=400)
        >>> abs(result.means["second-price"] - 1 / 3) < 3 * result.standard_errors["second-price"]
        True
    """
    chosen = Runner.choose([mechanisms])
    draws, seed = whole_number(draws, "draws", 1), whole_number(seed, "seed", 0)
    is_several = isinstance(size, Iterable) and not isinstance(size, str)
    sizes = _sizes(size, priors) if is_several else [whole_number(size, "size", 1, MAX_AGENTS)]
    _require_room(draws, 2 * len(chosen) * len(sizes))
    shading = _strategies(strategies, chosen)
    best = _optimum(optimum)
    runner = Runner.of(
        [*chosen, best] if isinstance(best, Mechanism) else chosen,
        "simulate",
        seed=seed,
        payments=payments,
        reserve=reserve,
        settings=settings,
        jobs=jobs,
        executor=executor,
        scheduler=scheduler,
        progress=progress,
        **reading,
    )
    if reading.get("agents") is not None:
        raise InputError("simulate adds up all the payments, so it takes no agents")
    local = runner.with_options(jobs=1, executor=None, scheduler=None, progress=False)
    said: set[str] = set()
    by_size = {}
    for each in sizes:
        try:
            with each_notice_once():
                trials = _trials(
                    chosen, priors, local, draws, each, seed=seed, strategies=shading, optimum=best
                )
            by_size[each] = _simulated(trials, runner, jobs, draws, said)
        except MechkitError as error:
            if is_several:
                error.args = (f"at the size {each}, {error}",)
            raise
    result = joined(by_size) if is_several else by_size[sizes[0]]
    for doubt in result.doubts():
        notice(f"warning: {doubt}")
    return result


def _simulated(trials: Trials, runner: Runner, jobs: int | None, draws: int, said: set[str]) -> Simulation:
    with collecting_notices() as heard:
        first = trials.vetted()  # bad input and a faulty stage show here, before any worker starts
    if trials.optimum is not None and len({(each.selling, each.two_sided) for each in first}) > 1:
        raise InputError("ratios need the optimum and all the mechanisms to be on one side of the market")
    first = first[: len(trials.strategies)]
    if jobs != 1 and not trials.follows_the_seed():
        warning = (
            "the generator draws from another source than its rng, so the seed does not fix the result. "
            "Workers would repeat each other's auctions, so none are used"
        )
        heard.insert(0, warning)
        runner = runner.with_options(jobs=1, executor=None, scheduler=None)
    _say_what_is_new(heard, said)
    totals = np.empty((draws, len(first), len(FIGURES)))
    notices = {}
    with closing(runner.spread(trials, draws, "draws", "simulating")) as results:
        for draw, (totals[draw], heard) in results:
            if heard:
                notices[draw] = heard
    for draw in sorted(notices):
        _say_what_is_new(notices[draw], said)
    shading = [each.mechanism for each, strategy in zip(first, trials.strategies, strict=True) if strategy]
    result = simulation_of(first, totals, trials.seed, shading, trials.optimum is not None)
    worst, seeds = {}, {}
    for at, (name, ratios) in enumerate(result.ratios.items()):
        if np.isnan(ratios).all():
            continue
        draw = int(np.nanargmax(ratios))
        auction, (figures, _) = trials.repeated(draw)
        if figures[at][FIGURES.index("ratios")] == ratios[draw]:
            worst[name], seeds[name] = auction, seed_of_lots(result.seed, draw)
        else:
            _say_what_is_new(
                [f"the worst auction of {name} is not kept, since the seed does not repeat it"], said
            )
    return attrs.evolve(result, worst=worst, worst_seeds=seeds)


def _sizes(given: Any, priors: Any) -> list[int]:
    sizes = sorted({whole_number(each, "size", 1, MAX_AGENTS) for each in given})
    if not sizes:
        raise InputError("give at least one size")
    if not (_is_generator(priors) and _takes_two(priors)):
        raise InputError(
            "a list of sizes needs a generator of the rng and the size, with no default for the size"
        )
    return sizes


def _strategies(given: Any, mechanisms: list[Mechanism]) -> list[Strategy | None]:
    """Return each mechanism's strategy as a function of the value and the agent, or None if it has none."""
    if not isinstance(given, Mapping | None):
        raise InputError("strategies must be a mapping from a mechanism's name to a function of the value")
    found: dict[str, Strategy | None] = {each.name: None for each in mechanisms}
    for name, function in (given or {}).items():
        if name not in found:
            raise unknown_name("mechanism in this simulation:", name, list(found))
        if not callable(function):
            raise InputError(f"the strategy for {name} must be a function of the value, not {function!r}")
        found[name] = function if _takes_two(function) else partial(_of_value_alone, function)
    return list(found.values())


def _of_value_alone(function: Callable[[float], object], value: float, agent: object) -> object:
    return function(value)


def _optimum(given: object) -> Mechanism | Callable[[Auction], object] | None:
    if isinstance(given, str | Mechanism):
        return Runner.choose([given])[0]
    if given is None or callable(given):
        return given
    raise InputError(f"the optimum must be a mechanism, its name or a function of the auction, not {given!r}")


def _say_what_is_new(notices: list[str], said: set[str]) -> None:
    """Give the notices not yet `said`. Two count as one if they differ only in numbers, names and places."""
    for text in notices:
        if (gist := _PARTICULARS.sub("", text)) not in said:
            said.add(gist)
            notice(text)


def _trials(
    mechanisms: list[Mechanism], priors: Any, runner: Runner, draws: int, size: int, **shared: Any
) -> Trials:
    if _is_generator(priors):
        return FromGenerator(
            mechanisms, priors, size if _takes_two(priors) else None, runner=runner, **shared
        )
    if isinstance(priors, tuple) and len(priors) == 2 and _is_source(priors[0]):
        reading, believed = runner.read(priors[0]), Priors.of(priors[1])
    else:
        believed = Priors.of(priors)
        if believed.everyone:
            raise InputError(
                "one prior does not say how many bidders there are: give a list, as in [prior] * 3"
            )
        reading = runner.read(Auction(Columns(), dict.fromkeys(believed.ids, 0)))
    ids = [agent.id for agent in reading.auction.agents]
    bids = _drawn_bids(believed, ids, draws, shared["seed"])
    auctions = offered_auctions(mechanisms, shared["optimum"], reading, runner)
    if any(agent.rivals for offered in auctions for agent in offered.auction.agents):
        raise InputError(
            "priors give each agent one bid, so they cannot stand for rival bids. Use a generator"
        )
    places = {name: at for at, name in enumerate(ids)}
    return FromPriors(reading.auction, auctions, places, bids, runner=runner, **shared)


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


def _takes_two(function: Callable[..., Any]) -> bool:
    try:
        signature_of(function).bind(None)
    except TypeError:
        return True
    except ValueError:  # a compiled function may have no signature
        pass
    return False


def _is_source(given: Any) -> bool:
    """Return whether `given` is an auction's input, and not a prior."""
    try:
        Priors.of([given])
    except InputError:
        return True
    # A Series with text labels lists bidders, and is no sample of bids.
    return is_instance(given, "pandas", "Series") and given.index.inferred_type == "string"
