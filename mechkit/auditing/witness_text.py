"""A witness as a reader needs it: the bid profiles side by side, who wins at each, and the agent's workload curve."""

import textwrap
from collections.abc import Iterator
from html import escape

from mechkit.auditing.findings import Finding, Witness
from mechkit.core.values.amounts import show
from mechkit.core.values.curve import Curve
from mechkit.core.values.work import show_work
from mechkit.errors import InputError, counted, listing
from mechkit.results.views.notebook import html_table
from mechkit.results.views.text import printable, table
from mechkit.results.writers.auction_file import auction_text, replay_options

_MOST_AGENTS, _MOST_STEPS = 30, 12


def witness_lines(finding: Finding, with_details: bool = True) -> Iterator[str]:
    """Yield the lines in which the audit shows a finding's witness."""
    witness = finding.witness
    assert witness
    yield ""
    yield from _wrapped(_headline(finding))
    if not with_details:
        return
    if rows := _profile_rows(witness):
        yield ""
        yield from table(rows, right=range(1, len(rows[0])), indent="    ")
    if sentences := [*_winners(witness), *_curve_in_words(witness)]:
        yield ""
        for sentence in sentences:
            yield from _wrapped(sentence, "    ")
    if len(witness.auction.agents) <= _MOST_AGENTS:
        yield ""
        yield from (f"    {printable(line)}" for line in input_text(witness).splitlines())


def witness_html(finding: Finding, with_details: bool = True) -> str:
    """Return a finding's witness as a notebook shows it."""
    witness = finding.witness
    assert witness
    parts = [f"<p><b>{escape(_headline(finding))}</b></p>"]
    if with_details:
        if rows := _profile_rows(witness):
            parts.append(html_table(rows[1:], rows[0]))
        parts += [
            f"<p>{escape(sentence)}</p>" for sentence in (*_winners(witness), *_curve_in_words(witness))
        ]
        if witness.curve:
            parts.append(Curve.html_plotter(witness.curve))
        if len(witness.auction.agents) <= _MOST_AGENTS:
            parts.append(f"<pre>{escape(input_text(witness))}</pre>")
    return "".join(parts)


def input_text(witness: Witness) -> str:
    try:
        options = "".join(f"({name}: {value})\n" for name, value in replay_options(witness.auction).items())
        return auction_text(witness.auction, witness.columns) + options
    except InputError:
        return f"problem: {witness.auction.problem!r}\nbids: {', '.join(map(show, witness.auction.bids))}"


def _headline(finding: Finding) -> str:
    witness = finding.witness
    assert witness
    among = counted(len(witness.auction.agents), "agent")
    return f"{finding.check}: take agent {witness.agent!r}, among {among}: {witness.fault.text}."


def _profile_rows(witness: Witness) -> list[list[str]]:
    """Return a table of the bid profiles. Of a large auction it has only the agent and those whose workloads differ."""
    if len(witness.profiles) < 2:
        return []
    agents, rows = witness.auction.agents, [["agent", *["bid", "workload"] * len(witness.profiles), ""]]
    for at, agent in enumerate(agents):
        is_moved = len({workloads[at] for _, workloads in witness.profiles}) > 1
        if at == witness.position or (
            len(rows) <= _MOST_AGENTS and (is_moved or len(agents) <= _MOST_AGENTS)
        ):
            cells = [
                cell
                for bids, workloads in witness.profiles
                for cell in (show(bids[at]), show_work(workloads[at]))
            ]
            rows.append([str(agent.id), *cells, "<- only this bid differs" if at == witness.position else ""])
    return rows


def _winners(witness: Witness) -> Iterator[str]:
    for bids, workloads in witness.profiles:
        winners = [agent.id for agent, work in zip(witness.auction.agents, workloads, strict=True) if work]
        yield f"Winners when it bids {show(bids[witness.position])}: {listing(winners, _MOST_AGENTS) or 'none'}."


def _curve_in_words(witness: Witness) -> Iterator[str]:
    if not witness.curve:
        return
    steps = [f"{show_work(work)} from {show(low)}" for low, _, work in witness.curve.steps()]
    if len(steps) > _MOST_STEPS:
        steps = [*steps[: _MOST_STEPS - 1], "...", steps[-1]]
    yield f"Its workload curve, at the bids that were tried: {', then '.join(steps)}."


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text),
        110,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
