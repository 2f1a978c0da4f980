"""Finding who is meant by a name, and putting its explanation together."""

import textwrap
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property

import attrs

from mechkit import Curve, DroppedOffer, InputError, Outcome, OwnerAward, Prices
from mechkit.text import counted, listing, printable, unknown_name
from mechkit_explain import offers
from mechkit_explain.buyer import BuyerExplanation
from mechkit_explain.offers import MOST_TOLD, Firm
from mechkit_explain.owner import BuyingOwnerExplanation, OwnerExplanation
from mechkit_explain.seller import SellerExplanation

_INDENTS = {" ": "    ", "-": "  "}
"""The indent of a paragraph's later lines, by its first character."""


@attrs.frozen
class Account:
    """How one agent fared, in `paragraphs` and as a short `result`. A loser has its `whole_curve`, if that was found.

    A paragraph that begins with a dash or with spaces is an item of a list.
    """

    paragraphs: list[str]
    result: str
    whole_curve: Curve | None


@attrs.frozen(eq=False)
class Explainer:
    """Explains an outcome. `Explainer(outcome)` says only what the outcome holds, and solves nothing.

    That of `outcome.explainer()` also solves the auction at other bids, for a loser's threshold and for who takes over.
    """

    outcome: Outcome
    _pricer: Prices | None = None
    _holding: Callable[[Hashable], tuple[str, Outcome, Hashable]] | None = None
    _joint_paragraphs: dict[int, list[str]] = attrs.field(factory=dict, init=False)

    def text(self, name: Hashable) -> str:
        """Explain an agent, an owner or a bidder in lots, in lines for a terminal."""
        return _wrapped(self._of_name(name))

    @cached_property
    def firms(self) -> dict[str, Firm]:
        """Every firm that was named with an offer. In lots, those are the bidders."""
        return offers.firms_of(self.outcome, self._bidders)

    def of_agent(self, position: int, firm: str | None = None) -> Account:
        """Explain the agent at this position. `firm` is the name to speak of, if a firm was asked about."""
        outcome, award = self.outcome, self.outcome.awards[position]
        if self._holding:
            label, own, name = self._holding(award.agent.id)
            account: Account = own.explainer().of_agent(own.auction.position(name), firm)
            return attrs.evolve(account, paragraphs=[*_in_lot(label), *account.paragraphs])
        kind = BuyerExplanation if award.selling else SellerExplanation
        held = self._held_with.get(position, [])
        shares_owner = award.agent.owner in self._owners_of_several
        explanation = kind(outcome, self._pricer, position, firm, bool(held), shares_owner)
        paragraphs = [] if held and firm else list(explanation.paragraphs())
        if held:
            paragraphs += self._of_joint_payment(held)
        if firm is None:
            paragraphs += offers.for_an_agent(award, self._dropped_for.get(award.agent.id, []))
        if self._bidders or firm is None:
            paragraphs += self._closing()
        return Account(paragraphs, explanation.result, explanation.losing_curve)

    def of_firm(self, firm: Firm) -> list[str]:
        """Explain what a firm won, and why its other offers lost or did not count."""
        outcome, paragraphs = self.outcome, list[str]()
        if self._bidders:
            paragraphs += self._of_bidder(firm)
        elif not firm.held:
            paragraphs.append(f"{firm.name} won nothing.")
        elif len(firm.held) == 1 or outcome.owners is not None:
            paragraphs += self.of_agent(firm.held[0], firm.name).paragraphs
        else:
            paragraphs += offers.paid_singly(outcome, firm)
        paragraphs += offers.lost_by(outcome, firm)
        return paragraphs if self._bidders else [*paragraphs, *self._closing()]

    def _of_name(self, name: Hashable) -> list[str]:
        """Explain whoever has this name. If both an owner and an agent do, it is the one that is paid."""
        auction, firm, position = self.outcome.auction, self.firms.get(str(name)), None
        if not (firm and firm.held and self.outcome.owners is not None) or self._bidders:
            with suppress(InputError):
                position = auction.position(name)
        if position is not None:
            return self.of_agent(position).paragraphs
        if firm:
            return self.of_firm(firm)
        if dropped := [each for each in auction.dropped if str(each.id) == str(name)]:
            return [f"{name} is not in the auction.", *map(offers.why_dropped, dropped)]
        if self._holding and not self._pricer:  # an owner within one lot
            label, own, name = self._holding(name)
            explainer = own.explainer()
            return [*_in_lot(label), *explainer.of_firm(explainer.firms[str(name)])]
        known = [*self.firms, *(each.id for each in auction.agents)]
        raise unknown_name("owner or agent" if self.firms else "agent", name, known)

    def _of_bidder(self, firm: Firm) -> Iterator[str]:
        awards = self.outcome.awards
        won = [offers.with_name(awards[at].agent) for at in firm.held if awards[at].workload]
        result = f"won with {listing(won)}" if won else "won nothing"
        made = f"made {counted(len(firm.held), 'offer')}, and " if firm.held else ""
        yield f"{firm.name} {made}{result}."
        winners_first = sorted(firm.held, key=lambda at: not awards[at].workload)
        paid = list(dict.fromkeys(self._held_with.get(at, [at])[0] for at in winners_first))
        for position in paid[:MOST_TOLD]:
            yield from self.of_agent(position, firm.name).paragraphs
        if rest := [awards[at].agent.id for at in paid[MOST_TOLD:]]:
            yield f"That leaves {listing(rest)}. Explain one of those to see how it fared."

    def _of_joint_payment(self, held: list[int]) -> list[str]:
        if held[0] not in self._joint_paragraphs:
            first = self.outcome.awards[held[0]]
            kind = BuyingOwnerExplanation if first.selling else OwnerExplanation
            stored = self.owner_awards.get(first.agent.id)
            paragraphs = kind(self.outcome, self._pricer, held[0]).of_owner(held, stored)
            self._joint_paragraphs[held[0]] = list(paragraphs)
        return self._joint_paragraphs[held[0]]

    def _closing(self) -> Iterator[str]:
        outcome = self.outcome
        if (
            why := self._pricer.untruthful_payments
            if self._pricer
            else outcome.priced and outcome.not_truthful
        ):
            yield f"These payments are not truthful: {why}."
        if outcome.seed is not None:
            yield f"This is for the draw from the seed {outcome.seed}, in which no bid has a say."

    @cached_property
    def _bidders(self) -> list[str | None]:
        """Each agent's bidder, if the outcome joins auctions that were cleared apart."""
        problem_type = self.outcome.problem_type
        is_joined = not self._pricer if self._holding else problem_type.name == "lots"
        return list(problem_type.columns(self.outcome.auction.problem).get("bidder", ())) if is_joined else []

    @cached_property
    def _held_with(self) -> dict[int, list[int]]:
        """For each agent that has no payment of its own, all the agents of its owner."""
        holdings = () if self.outcome.owners is None else self.outcome.auction.holdings
        return {at: held for _, held in holdings if len(held) > 1 for at in held}

    @cached_property
    def owner_awards(self) -> dict[Hashable, OwnerAward]:
        """The award of each agent's owner, by the agent's id, if the run paid by owner."""
        return {agent: each for each in self.outcome.owners or () for agent in each.agents}

    @cached_property
    def _owners_of_several(self) -> set[Hashable]:
        made = Counter(offer.owner for agent in self.outcome.auction.agents for offer in agent.offers)
        return {owner for owner, count in made.items() if count > 1} - {None}

    @cached_property
    def _dropped_for(self) -> dict[Hashable, list[DroppedOffer]]:
        by_agent: dict[Hashable, list[DroppedOffer]] = {}
        for offer in self.outcome.auction.dropped:
            by_agent.setdefault(offer.id, []).append(offer)
        return by_agent


def _in_lot(label: str) -> list[str]:
    return [f"This is in {label}, which is cleared on its own."] if label else []


def _wrapped(paragraphs: Iterable[str]) -> str:
    lines: list[str] = []
    for paragraph in map(printable, paragraphs):
        if lines and not paragraph.startswith(" "):
            lines.append("")
        indent = _INDENTS.get(paragraph[0], "")
        lines += textwrap.wrap(
            paragraph, 100, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )
    return "\n".join(lines)
