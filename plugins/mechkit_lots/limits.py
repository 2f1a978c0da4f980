"""What a table says of the most that each firm takes: a number of lots, or a length."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from mechkit import Agent, Columns, ColumnUse, InputError, TableCheck, notice
from mechkit.tables import amount, folded, is_blank, main_words
from mechkit.text import listing, readable

Limits = dict[tuple[str, str], Fraction]
"""Each limit, by its name and its firm."""

MAX_LOTS, MAX_LENGTH, LENGTH = "max_lots", "max_length", "length"
_LIKE_A_LIMIT = re.compile(
    r"(?=.*(max|limit|atmost|cap$|^cap(?!acity)))(?=.*(lot|len|km|dist|route))|limits?$"
)


def headed(columns: Mapping[str, object], *names: str) -> list[str]:
    """Return the headings that are one of these names, in any spelling and with any unit in brackets."""
    return [heading for heading in columns if "".join(main_words(heading)) in map(folded, names)]


def stated(
    columns: Columns, name: str, agents: Sequence[Agent], groups: Sequence[str | None], noun: str
) -> dict[str, Fraction]:
    """Return the figure of each firm or lot that has one under this name. Rows that disagree are refused."""
    found: dict[str, tuple[Fraction, Agent]] = {}
    for heading in headed(columns, name):
        for cell, agent, group in zip(columns[heading], agents, groups, strict=True):
            if is_blank(cell):
                continue
            if group is None:
                raise InputError(f"{agent.place} has a {heading}, but names no {noun}")
            figure = amount(cell, f"{agent.place}: {heading}")
            if name == MAX_LOTS and figure.denominator > 1:
                raise InputError(f"{agent.place}: {heading} must be a whole number, not {readable(figure)}")
            first, source = found.setdefault(group, (figure, agent))
            if figure != first:
                raise InputError(
                    f"{noun} {group!r} must have one {name}, but {source.place} has {readable(first)} "
                    f"and {agent.place} has {readable(figure)}"
                )
    return {group: figure for group, (figure, _) in found.items()}


def limits_in(columns: Columns, agents: Sequence[Agent], firms: Sequence[str | None]) -> Limits:
    return {
        (name, firm): limit
        for name in (MAX_LOTS, MAX_LENGTH)
        for firm, limit in stated(columns, name, agents, firms, "firm").items()
    }


def described(limits: Limits) -> str:
    return ", ".join(f"{firm!r} has {name} {readable(limit)}" for (name, firm), limit in limits.items())


def warn_of_limits(
    columns: Columns,
    limits: Limits,
    lengths: Mapping[str, Fraction],
    offers: Sequence[tuple[str | None, str]],
) -> list[str]:
    """Give and return warnings of misspelt limits, and of those too short for any offer, which is a firm and a lot."""
    warnings = []
    for heading, cells in columns.items():
        is_alike = _LIKE_A_LIMIT.match(folded(heading)) and heading not in headed(
            columns, MAX_LOTS, MAX_LENGTH
        )
        if is_alike and not all(map(is_blank, cells)):
            warnings.append(
                f"the column {heading!r} is not read as a firm's limit. "
                f"If it is one, name it {MAX_LOTS} or {MAX_LENGTH}"
            )
    for (name, firm), limit in limits.items():
        own = [lengths[lot] for each, lot in offers if each == firm and name == MAX_LENGTH]
        if own and limit < min(own):
            warnings.append(
                f"{firm!r} can win nothing: its {name} is {readable(limit)}, and the shortest lot that it bids for "
                f"has the {LENGTH} {readable(min(own))}. Both count in the same unit, so ask the firm before you award"
            )
    for each in warnings:
        notice(f"warning: {each}")
    return warnings


def _check(use: ColumnUse) -> None:
    headings = headed(use.passed_over, MAX_LOTS, MAX_LENGTH)
    if filled := [each for each in headings if not all(map(is_blank, use.passed_over[each]))]:
        notice(f"warning: the limits in {listing(filled)} are kept only by lowest-bid with --lots COLUMN")


unread_limits = TableCheck(
    "unread-limits", _check, "Names firms' limits in a table that is run without --lots."
)
