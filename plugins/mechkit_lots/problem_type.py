"""Lots as a type of problem: the option, and how an outcome in lots is stored and shown."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from html import escape
from typing import Any

import attrs

import mechkit
from mechkit import Agent, Attempt, Auction, Outcome, Picture, Reading, ReadOptions, Split
from mechkit.tables import is_blank
from mechkit.text import as_rows, counted, optional, readable, with_exact_form
from mechkit_lots.limits import LENGTH, headed
from mechkit_lots.splitting import split_into_lots
from mechkit_lots.totals import Lots, heading_of, total_records

_MOST_LISTED, _MOST_TICKS = 24, 12


class LotsType(mechkit.ProblemType):
    """A table that holds several auctions, each of which is cleared on its own."""

    name = "lots"
    problem = Lots
    options = (
        mechkit.Option(
            "lots",
            "Clear the rows of each value in this column as an auction of their own.",
            metavar="COLUMN",
            affects="run",
            repeats=True,  # so that a second one is refused, and does not replace the first
        ),
    )

    def split(
        self,
        read: Callable[[ReadOptions], Reading],
        options: ReadOptions,
        settings: Mapping[str, Any],
        seed: int,
    ) -> Split:
        return split_into_lots(read, options, settings, seed)

    def without(self, problem: Lots, agents: Collection[int]) -> Lots:
        return problem.only([at for at in range(len(problem.lots)) if at not in agents])

    def prepare(self, auction: Auction, attempt: Attempt) -> Auction:
        raise mechkit.InputError("this auction joins the lots of an earlier run. Run that run's input again")

    def columns(self, problem: Lots) -> Mapping[str, Sequence[Any]]:
        if any(problem.bidders):
            return {"lot": problem.lots, "bidder": problem.bidders}
        return {"lot": problem.lots}

    def write_outcome(self, outcome: Outcome, document: dict[str, Any]) -> None:
        super().write_outcome(outcome, document)
        for key, records in total_records(outcome).items():
            document[key] = [_with_exact_forms(record) for record in records]
        if any(lengths := list(map(_stated_length, outcome.auction.agents))):
            document["stated_lengths"] = lengths

    def read_outcome(self, document: Mapping[str, Any], agents: Sequence[Agent]) -> tuple[Auction, Any]:
        if "stated_lengths" in document:
            pairs = zip(agents, document["stated_lengths"], strict=True)
            agents = [
                attrs.evolve(each, attributes={**each.attributes, LENGTH: cell}) for each, cell in pairs
            ]
        return super().read_outcome(document, agents)

    def summary(self, outcome: Outcome) -> Iterator[tuple[str, str]]:
        totals = total_records(outcome)
        yield "Lots", f"{len(totals['lots']):,}, by {outcome.auction.problem.heading}"
        for key, noun in (("lots", "lot"), ("bidders", "bidder")):
            for record in totals[key][:_MOST_LISTED]:
                figures = [
                    f"{heading_of(name, outcome)} {readable(figure)}"
                    for name, figure in record.items()
                    if name not in (noun, "offers") and figure is not None
                ]
                yield f"  {noun} {record[noun]}", ", ".join(figures)
            if len(totals[key]) > _MOST_LISTED:
                more = counted(len(totals[key]) - _MOST_LISTED, f"more {noun}")
                yield "  ...", f"and {more}, which the JSON, the workbook and the report list"

    def sheets(self, outcome: Outcome) -> Mapping[str, Sequence[Sequence[Any]]]:
        sheets = {}
        for key, records in total_records(outcome).items():
            if records:
                headings, *rows = as_rows(records)
                sheets[key.capitalize()] = [[heading_of(each, outcome) for each in headings], *rows]
        return sheets

    def picture(self, outcome: Outcome) -> Picture:
        return Picture("".join(_html_table(title, rows) for title, rows in self.sheets(outcome).items()))

    def plot(self, outcome: Outcome, by: str, ax: Any) -> Any:
        """Draw each lot's payments or, if it is two-sided, its budget surplus. Without payments, draw its cost."""
        records = total_records(outcome)["lots"]
        money, cost = (
            ("budget_surplus", "gains_from_trade") if outcome.two_sided else ("total_payment", "cost")
        )
        key = cost if any(record[money] is None for record in records) else money
        ax = ax or optional("matplotlib.pyplot", "plot", "plotting").subplots(layout="constrained")[1]
        ax.stairs([float(record[key]) for record in records], fill=True)
        named = range(0, len(records), 1 + len(records) // _MOST_TICKS)
        ax.set_xticks([at + 0.5 for at in named], [records[at]["lot"] for at in named], parse_math=False)
        ax.set_xlabel(outcome.auction.problem.heading, parse_math=False)
        ax.set_ylabel(heading_of(key, outcome))
        return ax


def _stated_length(agent: Agent) -> str | None:
    """Return the length of the lot as an offer's row spells it. It tells which form the offer answers."""
    cells = (agent.attributes[heading] for heading in headed(agent.attributes, LENGTH))
    return next((str(cell) for cell in cells if not is_blank(cell)), None)


def _with_exact_forms(record: Mapping[str, Any]) -> dict[str, Any]:
    """Return a record for JSON, in which null is unbounded, and what is not known is absent."""
    entries: dict[str, Any] = {}
    for key, value in record.items():
        if value is not None:
            entries |= with_exact_form(key, value)
    return entries


def _html_table(title: str, rows: Sequence[Sequence[Any]]) -> str:
    def line(tag: str, name: str, figures: Sequence[str]) -> str:
        cells = "".join(f'<{tag} class="number">{escape(figure)}</{tag}>' for figure in figures)
        return f"<tr><{tag}>{escape(name)}</{tag}>{cells}</tr>"

    head = line("th", rows[0][0], rows[0][1:])
    body = "".join(
        line("td", name, ["" if figure is None else readable(figure) for figure in figures])
        for name, *figures in rows[1:]
    )
    return f'<h2>{title}</h2><div class="scroll" style="max-height:30vh"><table>{head}{body}</table></div>'
