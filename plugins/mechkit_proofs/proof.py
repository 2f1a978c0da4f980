"""The result of `prove`, for programs and for people."""

import textwrap
from collections.abc import Iterator
from html import escape
from typing import Any

import attrs

from mechkit import UNBOUNDED, Allocator, Auction, Domain, Finding, Limit, Witness
from mechkit.text import (
    counted,
    finding_document,
    html_block,
    listing,
    printable,
    show,
    witness_html,
    witness_lines,
)


@attrs.frozen(kw_only=True, repr=False)
class Proof:
    """What was shown about a rule on some `problems`, in so many `cases`. It is true only if the rule was proved.

    `auction` is the last problem that was tried. A `finding` refutes the rule, and a `doubt` says why it is undecided.
    With an optimum, `ratio` is the supremum of the ratio, and `worst` an auction at whose bids it is `worst_ratio`.
    """

    auction: Auction
    problems: int
    cases: int
    finding: Finding | None = None
    doubt: str = ""
    ratio: Limit | None = None
    worst: Auction | None = None
    worst_ratio: Limit | None = None
    _rule: Allocator
    _backend: str | None
    _optimum: str
    _seed: int
    _sizes: tuple[int, int] | None
    """The fewest and the most agents of the generated problems, or None if the problem was given."""

    @property
    def verdict(self) -> str:
        """The result in a word: proved, refuted or undecided."""
        if self.finding:
            return "refuted"
        return "undecided" if self.doubt else "proved"

    @property
    def witness(self) -> Witness | None:
        return self.finding.witness if self.finding else None

    def document(self) -> dict[str, Any]:
        """Return the proof as the document that `--json` prints."""
        document: dict[str, Any] = {
            "format": 1,
            "mechanism": self._rule.name,
            "backend": self._backend,
            "verdict": self.verdict,
            "problems": self.problems,
            "agents": [agent.id for agent in self.auction.agents],
            "cases": self.cases,
            "statement": " ".join(self._conclusion()),
            "doubt": self.doubt or None,
            "finding": self.finding and finding_document(self.finding),
            "ratio": None if self.ratio is None else _fraction(self.ratio),
        }
        if self.worst is not None and self.worst_ratio is not None:
            bids = [{"id": agent.id, "bid": str(agent.bid)} for agent in self.worst.agents]
            document["worst"] = {"ratio": _fraction(self.worst_ratio), "bids": bids}
        return document

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        lines = [printable(self._heading())]
        if self.finding and self._has_two_profiles:
            lines += witness_lines(self.finding)
        for paragraph in self._conclusion():
            wrapped = textwrap.wrap(printable(paragraph), 110, break_long_words=False, break_on_hyphens=False)
            lines += ["", *wrapped]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        parts = [f"<p>{escape(self._heading())}</p>"]
        if self.finding and self._has_two_profiles:
            parts.append(witness_html(self.finding))
        return html_block([*parts, *(f"<p>{escape(each)}</p>" for each in self._conclusion())])

    @property
    def _has_two_profiles(self) -> bool:
        return bool(self.witness and self.witness.profiles)

    def _heading(self) -> str:
        scope = f"{counted(len(self.auction.agents), 'agent')} on the given problem"
        if self._sizes:
            fewest, most = self._sizes
            sizes = f"{fewest} to {most} agents" if fewest < most else counted(most, "agent")
            scope = f"{counted(self.problems, 'generated problem')} of {sizes} (seed {self._seed})"
        backend = f" (on {self._backend})" if self._backend else ""
        return f"Proof of {self._rule.name}{backend}: {scope}, {counted(self.cases, 'case')}"

    def _conclusion(self) -> Iterator[str]:
        if self.finding and self.witness:
            if self._has_two_profiles:
                yield f"REFUTED: it is not true that {self.finding.claim}. Plain runs confirm the two profiles."
            else:
                yield f"REFUTED: {self.witness.fault.text}."
                if self._sizes:
                    yield f"The problem is {self.auction.problem!r}."
        elif self.doubt:
            yield f"UNDECIDED: {self.doubt}. Nothing was proved about this problem. The audit can still test it."
        else:
            yield " ".join(self._statement())
        if self.ratio is not None and self.worst is not None and self.worst_ratio is not None:
            yield self._ratio_in_words(self.ratio, self.worst, self.worst_ratio)
        shown = [*(self.worst.bids if self.worst else ())]
        if self.witness:
            shown += [*self.witness.auction.bids, *self.witness.fault.bids]
        if any(10**6 % bid.denominator for bid in shown):
            yield "A run would round some of these bids. To repeat the result, give the stage a mechkit.Bids."

    def _statement(self) -> Iterator[str]:
        rule, ids = self._rule, [agent.id for agent in self.auction.agents]
        who = (
            "on each of these problems"
            if self._sizes
            else f"on this problem, with the agents {listing(ids, 12)}"
        )
        yield f"PROVED: {who}, the rule is monotone for all {_bids_in(rule.domain)}, ties included."
        if rule.has_second_stage:
            yield "Its first stage is monotone and stable."
        if rule.draws():
            yield "That holds however the lots fall."
        elif rule.is_random:
            yield f"That holds for the draws of the seed {self._seed} only."
        yield "Nothing is known of any other problem."
        if not rule.pays_thresholds:
            yield "The mechanism does not pay by the threshold formula, so this does not show that it is truthful."

    def _ratio_in_words(self, ratio: Limit, worst: Auction, reached: Limit) -> str:
        bids = ", ".join(f"{agent.id}: {show(agent.bid)}" for agent in worst.agents)
        what = "expected ratio" if self._rule.draws() else "ratio"
        text = f"The worst {what} to {self._optimum}"
        if self._rule.domain.low < 0:
            text += ", over the bids from 0,"
        text += " is unbounded." if ratio == UNBOUNDED else f" is exactly {ratio}."
        if self._sizes:
            text += f" It is met on the problem {worst.problem!r}."
        if reached == ratio:
            return f"{text} These bids reach it: {bids}."
        return f"{text} No bids reach it, and these give {reached}: {bids}."


def _bids_in(domain: Domain) -> str:
    text = f"bids from {show(domain.least)}"
    if domain.high is not None:
        text += f" to {show(domain.most)}"
    if domain.step:
        text += f" in steps of {show(domain.step)}"
    return text


def _fraction(ratio: Limit) -> str:
    return "unbounded" if ratio == UNBOUNDED else str(ratio)
