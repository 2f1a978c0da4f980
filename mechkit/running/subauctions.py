"""Running each of an input's independent auctions on its own."""

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.stages.blame import blaming
from mechkit.core.values.auction import Auction
from mechkit.errors import (
    InputError,
    MechkitError,
    collecting_notices,
    counted,
    listing,
    notice,
    unknown_name,
)
from mechkit.preparing.fitness import require_fitness
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.reading import Reading
from mechkit.readers.withdrawing import NoOffersError
from mechkit.registry.known_types import BIDDERS, type_for
from mechkit.registry.split import Split
from mechkit.results.joining import Result, joined
from mechkit.results.outcome import Outcome
from mechkit.running.plan import finished
from mechkit.running.settle import settle

Prepare = Callable[[Mechanism, Reading, Options], PreparedAuction]
_MOST_ALIKE = 3


def read_split(source: Any, options: Options) -> Split:
    """Let the type whose option asks for it read the input, and split it."""
    splitter = options.splitter
    assert splitter is not None
    if options.checkpoint:
        raise InputError(
            f"--checkpoint keeps one auction, so it does not work with {options.splitting_flag}. "
            "To keep progress, run a long input in pieces with --where"
        )

    def read(changed: Any) -> Reading:
        return attrs.evolve(options, reading=changed).read(source)

    with blaming(splitter):
        return splitter.split(read, options.unsplit().reading, options.settings, options.terms.seed or 0)


@attrs.frozen(eq=False, repr=False)
class Subauctions:
    """A task for workers: one mechanism on each auction of a split.

    `asked` has the agents to price, or is None for all. If it `is_vetted`, each auction is known to be fit to run.
    """

    mechanism: Mechanism
    split: Split
    options: Options
    prepare: Prepare
    asked: Collection[str] | None
    is_vetted: bool = False

    @staticmethod
    def vetted_together(compared: Sequence["Subauctions"]) -> list["Subauctions"]:
        """Refuse bad input in any auction before the work begins. An option need suit only one of the mechanisms."""
        some, notices = compared[0], dict[str, list[str]]()
        for number, each in enumerate(some.split.subauctions):
            with _naming(some.split, number), some.unless_empty():
                with collecting_notices():  # the run itself gives these
                    auctions = [one.prepared(number) for one in compared]
                with collecting_notices() as notices[each.name]:
                    require_fitness(auctions)
        _pass_on(notices, some.split.noun)
        return [attrs.evolve(one, is_vetted=True) for one in compared]

    @classmethod
    def of(cls, mechanism: Mechanism, split: Split, options: Options, prepare: Prepare) -> "Subauctions":
        asked = None
        if options.agents is not None:
            ids = (
                each.qualified(one.id) for each in split.subauctions for one in each.reading.auction.agents
            )
            whole = Auction(None, dict.fromkeys(ids, 0))
            asked = {str(whole.agents[at].id) for at in whole.positions(options.agents)}
        # The auctions are spread over the workers, so each of them is priced on one core.
        alone = attrs.evolve(options.unsplit(), jobs=1, executor=None, scheduler=None, progress=False)
        return cls(mechanism, split, alone, prepare, asked)

    def first(self) -> PreparedAuction:
        """Return the first auction, prepared, to stand for them all where the seed and the outputs are checked."""
        for number in range(len(self.split.subauctions)):
            with _naming(self.split, number), collecting_notices(), self.unless_empty():
                return self.prepared(number)
        raise InputError(f"every offer is withdrawn, in every {self.split.noun}")

    def unless_empty(self) -> AbstractContextManager[None]:
        return suppress(NoOffersError) if self.mechanism.name in self.split.may_be_empty else nullcontext()

    def settle(self, options: Options) -> Outcome:
        """Return the joint outcome. `options` say where the work is done."""
        numbers = range(len(self.split.subauctions))
        with closing(finished(options, self, numbers, (), f"{self.split.noun}s", "clearing")) as results:
            done = dict(results)
        _pass_on(
            {self.split.subauctions[number].name: done[number][1] for number in numbers}, self.split.noun
        )
        problem_type = type_for(type(self.split.problem), options.reading.types)
        outcomes = [done[number][0] for number in numbers]
        apart = joined(self.split, outcomes, problem_type, options.terms.seed or 0, self._holding)
        if empty := [
            self.split.subauctions[number].name
            for number in numbers
            if not isinstance(outcomes[number], Outcome)
        ]:
            named = f"{counted(len(empty), self.split.noun)} ({listing(empty, len(empty))})"
            apart = attrs.evolve(apart, warnings=(f"nobody is awarded {named}, where no offer remains",))
            notice(f"warning: {apart.warnings[0]}")
        if self.split.together is None:
            return apart
        return _settled_together(*self.split.together(self.mechanism, apart.auction), apart, options)

    def do(self, number: int) -> tuple[Result, list[str]]:
        """Return an auction's result and its notices. What only explanations need is left behind."""
        with _naming(self.split, number), collecting_notices() as notices:
            try:
                prepared = self.prepared(number)
            except NoOffersError as error:
                if self.mechanism.name not in self.split.may_be_empty:
                    raise
                return error.dropped, notices
            if not self.is_vetted:
                require_fitness([prepared])
            outcome = settle(prepared)
        bare = Auction(None, outcome.auction.agents, dropped=outcome.auction.dropped)
        return attrs.evolve(outcome, auction=bare, pricer=None, problem_type=BIDDERS), notices

    def prepared(self, number: int, payments: bool = True) -> PreparedAuction:
        payments = payments and self.options.payments and not self.split.together
        each, agents = self.split.subauctions[number], None
        if payments and self.asked is not None:
            agents = [one.id for one in each.reading.auction.agents if each.qualified(one.id) in self.asked]
        options = attrs.evolve(
            self.options,
            terms=attrs.evolve(self.options.terms, seed=each.seed),
            settings=each.settings,
            setting_columns=each.setting_columns,
            payments=payments,
            agents=agents,
        )
        return self.prepare(self.mechanism, each.reading, options)

    def _holding(self, name: Hashable) -> tuple[str, Outcome, Hashable]:
        """Solve again the auction of an agent or an owner. Return its label, its outcome, and the name within it."""
        known = []
        for number, each in enumerate(self.split.subauctions):
            for agent in each.reading.auction.agents:
                for own in (agent.id, *(offer.owner for offer in agent.offers if offer.owner is not None)):
                    if each.qualified(own) == name:
                        with _naming(self.split, number), collecting_notices():
                            return (
                                _label(self.split, number),
                                settle(self.prepared(number, payments=False)),
                                own,
                            )
                    known.append(each.qualified(own))
        advice = f"A name begins with its {self.split.noun}, as in {known[0]!r}."
        raise unknown_name("agent", name, dict.fromkeys(known), advice)

    def __repr__(self) -> str:
        return repr(self.mechanism)


def _settled_together(mechanism: Mechanism, auction: Auction, apart: Outcome, options: Options) -> Outcome:
    """Return the outcome of one auction, paid by owner, for the agents and the problem of the outcome `apart`."""
    terms = attrs.evolve(options.terms, by_owner=True)
    prepared = PreparedAuction.accepting(mechanism, auction, attrs.evolve(options, terms=terms, settings={}))
    require_fitness([prepared])
    whole, count = settle(prepared), len(apart.awards)
    return attrs.evolve(
        whole,
        auction=attrs.evolve(apart.auction, agents=auction.agents[:count]),
        awards=whole.awards[:count],
        owners=tuple(each for each in whole.owners or () if auction.position(each.agents[0]) < count),
        problem_type=apart.problem_type,
        warnings=apart.warnings,
        holding=lambda name: ("", whole, name),
    )


def _label(split: Split, number: int) -> str:
    return f"{split.noun} {split.subauctions[number].name!r}"


@contextmanager
def _naming(split: Split, number: int) -> Iterator[None]:
    try:
        yield
    except MechkitError as error:
        text = f"{_label(split, number)}: {error}"
        if isinstance(error, InputError):
            raise InputError(text) from None
        error.args = (text,)
        raise


def _pass_on(notices: Mapping[str, list[str]], noun: str) -> None:
    """Give each notice with the auctions that it comes from. Of those that differ only in figures, give a few."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for name, texts in notices.items():
        for text in dict.fromkeys(texts):
            kinds.setdefault(re.sub(r"'[^']*'|[\d., ]", "", text), {}).setdefault(text, []).append(name)
    for kind in kinds.values():
        for text, names in list(kind.items())[:_MOST_ALIKE]:
            if len(names) == len(notices):
                notice(text)
            else:
                notice(f"{noun if len(names) == 1 else noun + 's'} {listing(names)}: {text}")
        if rest := [name for names in list(kind.values())[_MOST_ALIKE:] for name in names]:
            notice(f"the like holds for {counted(len(rest), f'more {noun}')}: {listing(rest)}")
