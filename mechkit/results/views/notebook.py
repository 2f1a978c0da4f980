"""How an outcome shows in a notebook."""

from collections.abc import Iterable
from html import escape

from mechkit.results.settlement import Settlement
from mechkit.results.views.summary import facts, largest_payments, remarks


def notebook_html(outcome: Settlement) -> str:
    def row(cells: Iterable[object], tag: str = "td") -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{escape(str(cell))}</{tag}>' for cell in cells)
            + "</tr>"
        )

    headings, *largest = largest_payments(outcome)
    parts = ["<table>", *map(row, facts(outcome)), "</table>"]
    if largest:
        parts += [
            "<table><caption>Largest payments</caption>",
            row(headings, "th"),
            *map(row, largest),
            "</table>",
        ]
    parts += [f"<p>{escape(remark)}</p>" for remark in remarks(outcome)]
    # The classes keep MathJax away from dollar signs in names.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
