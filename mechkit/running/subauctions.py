"""Running each of an input's independent auctions on its own."""

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import closing, contextmanager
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
from mechkit.registry.known_types import BIDDERS, type_for
from mechkit.registry.split import Split
from mechkit.results.joining import joined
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
    """A task for workers: one mechanism on each auction of a split. `asked` has the agents to price, or is None."""

    mechanism: Mechanism
    split: Split
    options: Options
    prepare: Prepare
    asked: Collection[str] | None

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
        """Return the first auction, prepared, so that the options can be judged before the work begins."""
        with self._naming(0), collecting_notices():
            return self._prepared(0, self.options.payments)

    def settle(self, options: Options) -> Outcome:
        """Return the joint outcome. `options` say where the work is done."""
        numbers = range(len(self.split.subauctions))
        with closing(finished(options, self, numbers, (), f"{self.split.noun}s", "clearing")) as results:
            done = dict(results)
        self._pass_on({self.split.subauctions[number].name: done[number][1] for number in numbers})
        problem_type = type_for(type(self.split.problem), options.reading.types)
        outcomes = [done[number][0] for number in numbers]
        return joined(self.split, outcomes, problem_type, options.terms.seed or 0, self._holding)

    def do(self, number: int) -> tuple[Outcome, list[str]]:
        """Return an auction's outcome and its notices. What only explanations need is left behind."""
        with self._naming(number), collecting_notices() as notices:
            prepared = self._prepared(number, self.options.payments)
            # An oracle need serve only one of the mechanisms that are compared, which the caller has seen to.
            require_fitness([attrs.evolve(prepared, options=attrs.evolve(prepared.options, oracles=()))])
            outcome = settle(prepared)
        bare = Auction(None, outcome.auction.agents)
        return attrs.evolve(outcome, auction=bare, pricer=None, problem_type=BIDDERS), notices

    def _prepared(self, number: int, payments: bool) -> PreparedAuction:
        each, agents = self.split.subauctions[number], None
        if payments and self.asked is not None:
            agents = [one.id for one in each.reading.auction.agents if each.qualified(one.id) in self.asked]
        options = attrs.evolve(
            self.options,
            terms=attrs.evolve(self.options.terms, seed=each.seed),
            settings=each.settings,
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
                        with self._naming(number), collecting_notices():
                            return self._label(each.name), settle(self._prepared(number, False)), own
                    known.append(each.qualified(own))
        advice = f"A name begins with its {self.split.noun}, as in {known[0]!r}."
        raise unknown_name("agent", name, dict.fromkeys(known), advice)

    def _label(self, name: str) -> str:
        return f"{self.split.noun} {name!r}"

    @contextmanager
    def _naming(self, number: int) -> Iterator[None]:
        try:
            yield
        except MechkitError as error:
            text = f"{self._label(self.split.subauctions[number].name)}: {error}"
            if isinstance(error, InputError):
                raise InputError(text) from None
            error.args = (text,)
            raise

    def _pass_on(self, notices: Mapping[str, list[str]]) -> None:
        """Give each notice with the auctions that it comes from. Of those that differ only in figures, give a few."""
        kinds: dict[str, dict[str, list[str]]] = {}
        for name, texts in notices.items():
            for text in dict.fromkeys(texts):
                kinds.setdefault(re.sub(r"'[^']*'|[\d., ]", "", text), {}).setdefault(text, []).append(name)
        noun = self.split.noun
        for kind in kinds.values():
            for text, names in list(kind.items())[:_MOST_ALIKE]:
                if len(names) == len(notices):
                    notice(text)
                else:
                    notice(f"{noun if len(names) == 1 else noun + 's'} {listing(names)}: {text}")
            if rest := [name for names in list(kind.values())[_MOST_ALIKE:] for name in names]:
                notice(f"the like holds for {counted(len(rest), f'more {noun}')}: {listing(rest)}")

    def __repr__(self) -> str:
        return repr(self.mechanism)
