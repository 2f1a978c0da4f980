"""How an outcome shows in a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from mechkit.results.views.summary import facts, largest_payments, remarks

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome


def notebook_html(outcome: Outcome) -> str:
    headings, *largest = largest_payments(outcome)
    parts = [html_table(facts(outcome))]
    if largest:
        parts.append(html_table(largest, headings, "Largest payments"))
    return html_block([*parts, *(f"<p>{escape(remark)}</p>" for remark in remarks(outcome))])


def html_table(rows: Iterable[Iterable[object]], headings: Iterable[object] = (), caption: str = "") -> str:
    def row(cells: Iterable[object], tag: str = "td") -> str:
        inside = "".join(f'<{tag} style="text-align:left">{escape(str(cell))}</{tag}>' for cell in cells)
        return inside and f"<tr>{inside}</tr>"

    title = caption and f"<caption>{caption}</caption>"
    return f"<table>{title}{row(headings, 'th')}{''.join(map(row, rows))}</table>"


def html_block(parts: Iterable[str]) -> str:
    # The classes keep MathJax away from dollar signs in names.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
