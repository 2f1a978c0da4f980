"""Many runs under one set of options, for tools such as `compare` and `simulate`."""

from collections.abc import Callable, Generator, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.chance import is_random
from mechkit.core.values.amounts import Limit
from mechkit.core.values.auction import Agent, Auction
from mechkit.core.values.side import BOTH, Side
from mechkit.errors import InputError, listing, notice, unknown_name
from mechkit.preparing.allocator import Allocator, allocator_of
from mechkit.preparing.fitness import require_fitness, say_which_seed
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.reading import Reading
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.results.outcome import Outcome
from mechkit.running.job import Task
from mechkit.running.plan import finished
from mechkit.running.settle import settle, totals_of
from mechkit.running.subauctions import Subauctions, read_split


@attrs.frozen(eq=False, repr=False)
class PreparedRun:
    """A mechanism with an input and its bids. Its `name`, `solves` and `ratio` are those after any variant."""

    _prepared: PreparedAuction
    _whole: Callable[[], Outcome] | None = None
    """If the input was split, what runs all its auctions. `_prepared` is then the first of them."""

    @property
    def name(self) -> str:
        return self._prepared.rule.name

    @property
    def solves(self) -> str | None:
        return self._prepared.rule.solves

    @property
    def ratio(self) -> Fraction | str | None:
        return self._prepared.rule.ratio

    @property
    def side(self) -> Side:
        """The side in whose terms the totals are given."""
        return BOTH if self._prepared.rule.two_sided else self._prepared.rule.side

    def outcome(self) -> Outcome:
        return self._whole() if self._whole else settle(self._prepared)

    def totals(self, truth: Auction | None = None) -> tuple[Fraction, Limit | None, Limit | None]:
        """Return the cost, the total payment or budget surplus, and the overpayment, sooner than `outcome` would.

        It does not test whether a stage is random or on the wrong side, so call `outcome` for one run first.
        With `truth`, the same auction at the true values, the cost and the overpayment are measured at those.
        """
        if self._whole:
            raise InputError("totals are those of one auction, but this input was split. Use outcome()")
        if truth is None:
            return totals_of(self._prepared)
        value_of = {(agent.id, each.owner): each.bid for agent in truth.agents for each in agent.offers}
        counting = self._prepared.bidding.auction.agents
        return totals_of(self._prepared, [value_of[agent.id, agent.owner] for agent in counting])


@attrs.frozen(eq=False, repr=False)
class OpenAuction:
    """A mechanism with an input, prepared once, that can be run at many bids."""

    mechanism: Mechanism
    _offered: PreparedAuction

    @property
    def auction(self) -> Auction:
        """The auction after any repair, with its reserves. Bids are given in the order of its agents."""
        return self._offered.auction

    @property
    def allocator(self) -> Allocator:
        return allocator_of(self._offered.rule, self.auction)

    @property
    def backend(self) -> str | None:
        """The backend's name, if the problem uses one."""
        return self._offered.backend_name

    def rounded(self, bids: Sequence[Fraction]) -> Auction:
        """Return the auction with these bids, rounded as a run rounds them."""
        return self._offered.options.terms.rounded(self.auction.with_bids(bids), self._offered.rule.side)

    def with_agents(self, agents: Sequence[Agent]) -> "OpenAuction":
        """Return it with the same agents in another form, such as with other rival bids."""
        auction = attrs.evolve(self.auction, agents=agents)
        return OpenAuction(self.mechanism, attrs.evolve(self._offered, auction=auction))

    def at(self, bids: Sequence[Fraction], seed: Callable[[], int] | None = None) -> PreparedRun:
        """Return the run at these bids. If the mechanism is random, `seed` is called for the seed of this run."""
        prepared = self._offered.with_bids(bids)
        return PreparedRun(prepared.with_seed(seed()) if seed and is_random(prepared.rule) else prepared)


@attrs.frozen(eq=False, repr=False)
class Runner:
    """Mechanisms with the options of `run`, checked once for many runs. Make one with `Runner.of`."""

    mechanisms: Sequence[Mechanism]
    _options: Options
    _may_split: bool

    @staticmethod
    def choose(mechanisms: Iterable[Any]) -> list[Mechanism]:
        """Return the mechanisms that these objects, names and lists of either stand for. No name may come twice."""
        listed = [
            each
            for entry in mechanisms
            for each in (entry if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry])
        ]
        chosen: list[Mechanism] = [registry().get(kinds.MECHANISM, each) for each in listed]
        names = [mechanism.name for mechanism in chosen]
        if not names:
            raise InputError("name at least one mechanism to compare")
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise InputError(f"each mechanism needs a name of its own, but {listing(repeated)} comes twice")
        return chosen

    @classmethod
    def of(cls, chosen: Sequence[Mechanism], tool: str, /, may_split: bool = False, **given: Any) -> "Runner":
        """Check the options. Errors name the `tool`. One that only calls `prepare` may split an input, as into lots."""
        options = Options.of(chosen, **given)
        options.refuse_files(tool)
        known = {name for mechanism in chosen for name in mechanism.settings}
        for name in options.settings.keys() - known:
            raise unknown_name("setting of these mechanisms:", name, sorted(known))
        if not may_split:
            options.refuse_splitting(tool)
        return cls(chosen, options, may_split)

    @property
    def precision(self) -> int:
        return self._options.terms.precision

    def with_options(self, **changes: Any) -> "Runner":
        """Return it with another `payments`, `plan_by`, `jobs`, `executor`, `scheduler` or `progress`."""
        return attrs.evolve(self, options=attrs.evolve(self._options, **changes))

    def prepare(self, source: Any) -> list[PreparedRun]:
        """Return each mechanism's run at the input's own bids. Bad input raises here, before any work."""
        options = self._options
        if options.splitter:
            split = read_split(source, options)
            several = [Subauctions.of(each, split, options, _prepare_one) for each in self.mechanisms]
            several = Subauctions.vetted_together(several)
            runs = [PreparedRun(each.first(), partial(each.settle, options)) for each in several]
        else:
            reading = self.read(source)
            runs = [PreparedRun(_prepare_one(each, reading, options)) for each in self.mechanisms]
            self.check(runs)
        say_which_seed([each._prepared.rule for each in runs], options.terms.seed)
        return runs

    def read(self, source: Any) -> Reading:
        return self._options.read(source)

    def open(self, mechanism: Mechanism, reading: Reading) -> OpenAuction:
        """Prepare a mechanism for what was read, without a look at its bids."""
        if self._may_split:
            self._options.refuse_splitting("Runner.open")
        return OpenAuction(
            mechanism, _prepare_one(mechanism, reading, self._options, PreparedAuction.offered)
        )

    @staticmethod
    def check(runs: Sequence[PreparedRun]) -> None:
        """Refuse an option that these runs cannot honour, and check the table's columns. `prepare` does so itself."""
        require_fitness([each._prepared for each in runs])

    def spread(self, task: Task, count: int, unit: str, label: str) -> Generator[tuple[int, Any], None, None]:
        """Yield each number below `count` with `task.do(number)`, from the workers and in any order."""
        return finished(self._options, task, range(count), (), unit, label)


def _prepare_one(
    mechanism: Mechanism,
    reading: Reading,
    options: Options,
    make: Callable[..., PreparedAuction] = PreparedAuction.of,
) -> PreparedAuction:
    """Prepare one of several mechanisms, with those of the settings that it has."""
    own = {name: value for name, value in options.settings.items() if name in mechanism.settings}
    if options.plan_by is not None and not (mechanism.second or mechanism.parts):
        notice(f"--plan-by leaves {mechanism.name} as it is, since that has no second stage")
        options = attrs.evolve(options, plan_by=None)
    try:
        prepared = make(mechanism, reading, attrs.evolve(options, settings=own))
        if options.agents is not None:
            # An unknown one is bad input, and no mechanism's failure.
            prepared.auction.positions(options.agents)
    except InputError as error:
        error.args = (f"{mechanism.name}: {error}",)
        raise
    if prepared.rule.not_truthful:  # its outcome says so, without a notice
        return attrs.evolve(prepared, options=attrs.evolve(prepared.options, payments=False, agents=None))
    return prepared
