"""`prove`: take the options, and decide each problem in turn."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from itertools import cycle, islice
from random import Random
from typing import Any, TypeAlias

import attrs
import cloudpickle

from mechkit import Allocator, Auction, ContractError, InputError, Mechanism, OpenAuction, Runner
from mechkit.text import blaming, each_notice_once, progress_bar
from mechkit_proofs.deciding import decide
from mechkit_proofs.defaults import BACKEND, LIMIT, PROBLEMS, SIZE
from mechkit_proofs.proof import Proof

Generator: TypeAlias = Callable[[Random, int], Auction]

_DRAWS_FOR_EACH_PROBLEM = 50
_OF_PAYMENTS = ("agents", "by_owner", "drop_above_reserve", "oracles", "pay_obliged", "payment_rule")
_OF_WORKERS = ("executor", "jobs", "scheduler")


def prove(
    mechanism: str | Mechanism,
    auction: Any = None,
    *,
    optimum: str | Mechanism | None = None,
    generator: Generator | None = None,
    problems: int = PROBLEMS,
    size: int = SIZE,
    limit: int = LIMIT,
    seed: int = 0,
    backend: Any = BACKEND,
    progress: bool = True,
    **options: Any,
) -> Proof:
    """Decide whether a mechanism is monotone for all bids on the problem of `auction`, whose own bids do not matter.

    - `optimum`: a mechanism that minimises cost. The proof then has the exact worst `ratio` to it.
    - `generator`, `problems`, `size`: without an auction, so many generated problems of at most `size` agents are
      proved in turn, until one fails. The default generator is the mechanism's own.
    - `limit`: the most cases for one problem. Beyond it, the verdict is undecided.
    - `backend`: one that computes in Python, since compiled code cannot be followed.
    - The other options are those of `run` that describe the problem or the rule, such as `settings`.

    Returns a `Proof`, whose `verdict` is proved, refuted or undecided. Raises `InputError` if the input cannot be used.

    Examples:
        >>> prove("second-price", {"north": 0, "south": 0, "west": 0}).verdict
        'proved'
    """
    for name, count in {"problems": problems, "size": size, "limit": limit}.items():
        if isinstance(count, bool) or not isinstance(count, numbers.Integral) or count < 1:
            raise InputError(f"{name} must be a whole number from 1, not {count!r}")
    for name in (*_OF_PAYMENTS, *_OF_WORKERS):
        if options.get(name):
            raise InputError(f"prove decides one allocation rule in one process, so it does not take {name}")
    if auction is not None and (generator, problems, size) != (None, PROBLEMS, SIZE):
        raise InputError("give prove either an auction or a generator: problems and size are a generator's")
    chosen = [Runner.choose([each])[0] for each in (mechanism, optimum) if each is not None]
    runner = Runner.of(chosen, "prove", seed=seed, backend=backend, **options)
    with each_notice_once(), progress_bar(None, "Proving", progress, unit="cases") as bar:
        if auction is not None:
            return _in_turn([_opened(runner, auction)], False, limit, seed, bar.update)
        generated = islice(_generated(runner, generator, size, problems, seed), problems)
        return _in_turn(generated, True, limit, seed, bar.update)


def _in_turn(
    problems: Iterable[list[OpenAuction]],
    is_generated: bool,
    limit: int,
    seed: int,
    on_case: Callable[[], object],
) -> Proof:
    cases, sizes = 0, []
    of_ratio: dict[str, Any] = {}
    for opened, *other in problems:
        rule, optimum = opened.allocator, other[0].allocator if other else None
        if optimum:
            _require_optimum(rule, optimum)
        decision = decide(rule, optimum, limit, on_case)
        cases += decision.cases
        sizes.append(len(rule.buyers))
        if (worst := decision.worst) and worst.ratio > of_ratio.get("ratio", -1):
            auction = rule.auction.with_bids(worst.bids)
            of_ratio = {"ratio": worst.ratio, "worst": auction, "worst_ratio": worst.reached}
        if decision.finding or decision.doubt:
            break
    return Proof(
        auction=rule.auction,
        problems=len(sizes),
        cases=cases,
        finding=decision.finding,
        doubt=decision.doubt,
        **(of_ratio if decision.worst else {}),
        rule=rule,
        backend=opened.backend,
        optimum=optimum.name if optimum else "",
        seed=seed,
        sizes=(min(sizes), max(sizes)) if is_generated else None,
    )


def _opened(runner: Runner, source: Any) -> list[OpenAuction]:
    reading = runner.read(source)
    return [runner.open(mechanism, reading) for mechanism in runner.mechanisms]


def _generated(
    runner: Runner, generator: Generator | None, size: int, problems: int, seed: int
) -> Iterator[list[OpenAuction]]:
    """Yield at least one problem, and none twice. A generator takes the size as a hint, so some are too large."""
    mechanism, rng, seen = runner.mechanisms[0], Random(seed), set()
    if (generator := generator or mechanism.generator) is None:
        raise InputError(f"{mechanism!r} has no generator of auctions. Give prove an auction, or a generator")
    refusal = f"each has over {size} agents. Raise the size"
    for hint in islice(cycle(range(min(2, size), size + 1)), problems * _DRAWS_FOR_EACH_PROBLEM):
        with blaming(f"the generator of {mechanism!r}"):
            auction = generator(rng, hint)
            if not isinstance(auction, Auction):
                raise ContractError(f"it must return a mechkit.Auction, not a {type(auction).__name__}")
        public = cloudpickle.dumps((auction.problem, [attrs.evolve(each, bid=0) for each in auction.agents]))
        if len(auction.agents) > size or public in seen:
            continue
        try:
            opened = _opened(runner, auction)
        except InputError as error:
            refusal = str(error)
            continue
        seen.add(public)
        yield opened
    if not seen:
        raise InputError(f"none of the generated auctions can be used: {refusal}")


def _require_optimum(rule: Allocator, optimum: Allocator) -> None:
    name = optimum.name
    if not (optimum.minimises_cost or optimum.ratio == 1) or optimum.is_random or optimum.is_continuous:
        raise InputError(
            f"the optimum must be a mechanism that always minimises cost, and {name} is not declared so"
        )
    if optimum.domain.is_limited:
        raise InputError(f"the optimum must take every bid from 0, but {name} declares {optimum.domain!r}")
    if rule.solves and optimum.solves and rule.solves != optimum.solves:
        raise InputError(f"{rule.name} solves {rule.solves}, but the optimum {name} solves {optimum.solves}")
    for agent, buys in zip(rule.auction.agents, rule.buyers, strict=True):
        if agent.reserve not in (None, rule.domain.least if buys else rule.domain.most):
            raise InputError(
                f"the worst ratio is over the whole domain, so it cannot honour the reserve of {agent.place}. "
                "Leave that out, or declare it as the end of the domain"
            )
    own, others = ([agent.id for agent in each.auction.agents] for each in (rule, optimum))
    if own != others or rule.buyers != optimum.buyers:
        raise InputError(
            f"{rule.name} and the optimum {name} must have the same agents, each on the same side"
        )
