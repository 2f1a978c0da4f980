"""The page's sentences. They are those of `mechkit explain`, as far as an input's size allows further solves."""

import shlex
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from mechkit import InputError, MechkitError, Outcome
from mechkit.text import collecting_notices
from mechkit_explain import Account, Explainer, Firm

Told = TypeVar("Told")

_MOST_SOLVED = 400
"""The most agents and thresholds, together, for which the report solves the auction again. Each takes a few solves."""
_MOST_SOLVED_BY_OWNER = 60
"""The same for a run that paid by owner. It needed only a solve for each owner, so each may be a slow one."""

_LEFT_OUT = "The page leaves out the bid at which a loser would win, and who would take over from a winner"


class Accounts:
    """Explains agents and firms. The page gets each of the `sentences` once, and refers to them by number."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.stored = outcome, Explainer(outcome)
        self.positions = {agent.id: at for at, agent in enumerate(outcome.auction.agents)}
        self.sentences: dict[str, int] = {}
        self._priced = {*outcome.payments, *self.stored.owner_awards}
        self._solving: Explainer | None = None
        self._why_not = "the outcome was loaded from a file"
        with suppress(InputError):
            self._solving = outcome.explainer()
        curves = (award.bare_curve for award in outcome.awards if award.workload)
        size = len(outcome.awards) + sum(len(curve.thresholds) for curve in curves if not curve.area_error)
        most = _MOST_SOLVED if outcome.owners is None else _MOST_SOLVED_BY_OWNER
        if self._solving and size > most:
            self._solving, self._why_not = None, f"there are more than {most} bids and thresholds"

    def of_agent(self, position: int) -> tuple[Account, dict[str, Any]]:
        name = self.outcome.awards[position].agent.id
        account, why = self._told(lambda explainer: explainer.of_agent(position), [position])
        return account, self._data(account.paragraphs, why, str(name))

    def of_firm(self, firm: Firm) -> dict[str, Any]:
        if not firm.held:  # no solve could add to why its offers lost
            return self._data(self.stored.of_firm(firm), "", firm.name)
        return self._data(*self._told(lambda explainer: explainer.of_firm(firm), firm.held), firm.name)

    def numbers(self, sentences: Iterable[str]) -> list[int]:
        return [self.sentences.setdefault(each, len(self.sentences)) for each in sentences]

    def _told(self, tell: Callable[[Explainer], Told], positions: list[int]) -> tuple[Told, str]:
        """Return the fullest explanation that is allowed, and why it is not complete, if it is not."""
        why = self._why_not
        if any(self.outcome.awards[at].agent.id not in self._priced for at in positions):
            why = "this run did not compute the payment"
        elif self._solving:
            try:
                with collecting_notices():  # they would be about bids that nobody made
                    return tell(self._solving), ""
            except MechkitError as error:  # the payments are sound, so the report is still written
                why = f"the mechanism failed at another bid ({error})"
        return tell(self.stored), why

    def _data(self, paragraphs: list[str], why: str, name: str) -> dict[str, Any]:
        if not why or (self.outcome.not_truthful and not self.outcome.priced):
            return {"told": self.numbers(paragraphs)}
        advice = f"{_LEFT_OUT}, since {why}. For those, give this command the run's input and options:"
        return {"told": self.numbers([*paragraphs, advice]), "argument": shlex.quote(name)}
