"""Several mechanisms' results on one input, side by side."""

from collections.abc import Iterator
from fractions import Fraction
from html import escape
from typing import Any

import attrs

from mechkit import UNBOUNDED, Limit, Outcome, Side
from mechkit.text import listing, optional, printable, readable, table, unknown_name, with_exact_form


@attrs.frozen
class Row:
    """One mechanism's result. What is not known is None: `ratio` without an optimum, and all after an `error`."""

    mechanism: str
    outcome: Outcome | None = None
    optimum: Fraction | None = None
    error: str = ""

    @property
    def cost(self) -> Fraction | None:
        return self.outcome.cost if self.outcome else None

    @property
    def ratio(self) -> Fraction | None:
        """The cost over the optimum or, if it sells, the optimum over the value. A finite lottery's is its mean's."""
        if self.outcome is None or self.optimum is None:
            return None
        mean = self.outcome.cost if self.outcome.expected_cost is None else self.outcome.expected_cost
        return Side.shared_by([self.outcome]).ratio(mean, self.optimum)

    @property
    def payment(self) -> Limit | None:
        return self.outcome.total_payment if self.outcome else None

    @property
    def overpayment(self) -> Fraction | None:
        """The overpayment to the agents whose payments are bounded."""
        return self.outcome.overpayment if self.outcome and self.outcome.priced else None

    @property
    def monopolists(self) -> int | None:
        return len(self.outcome.monopolists) if self.outcome and self.outcome.priced else None

    def record(self) -> dict[str, Any]:
        return {
            "mechanism": self.mechanism,
            "cost": self.cost,
            **{
                key: value
                for key in ("seed", "expected_cost", "gains_from_trade", "budget_surplus")
                if (value := getattr(self.outcome, key, None)) is not None
            },
            "optimum": self.optimum,
            "ratio": self.ratio,
            "proven_ratio": self.outcome and self.outcome.ratio,
            "total_payment": self.payment,
            "finite_payment": self.outcome.finite_payment if self.outcome and self.outcome.priced else None,
            "overpayment": self.overpayment,
            "monopolists": self.monopolists,
            "error": self.error or None,
        }


@attrs.frozen(repr=False)
class Comparison:
    """A row for each mechanism, in the order given. `comparison["gtsp"]` finds one by name."""

    rows: tuple[Row, ...]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, mechanism: str) -> Row:
        for row in self.rows:
            if row.mechanism == mechanism:
                return row
        raise unknown_name("mechanism in this comparison:", mechanism, (row.mechanism for row in self.rows))

    def __len__(self) -> int:
        return len(self.rows)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each mechanism. Amounts are floats."""
        records = [
            {
                key: float(value) if isinstance(value, Fraction) else value
                for key, value in row.record().items()
            }
            for row in self.rows
        ]
        return optional("pandas", "pandas", "to_pandas").DataFrame(records)

    def document(self) -> dict[str, Any]:
        """Return what `--json` prints. As in an outcome's JSON, null is unbounded, and what is not known is absent."""
        rows: list[dict[str, Any]] = [{} for _ in self.rows]
        for fields, row in zip(rows, self.rows, strict=True):
            for key, value in row.record().items():
                if value is not None:
                    fields |= with_exact_form(key, str(value) if key == "proven_ratio" else value)
        return {"format": 1, "mechanisms": rows}

    def __repr__(self) -> str:
        words = self._side.words
        headings = ["mechanism", words.total, "ratio", "proven", words.balance, words.surplus, "monopolists"]
        lines = table([headings, *map(_cells, self.rows)], right=range(1, len(headings)))
        if remarks := [printable(remark) for remark in self._remarks()]:
            lines = [*lines, "", *remarks]
        return "\n".join(lines)

    @property
    def _side(self) -> Side:
        return Side.shared_by(row.outcome for row in self.rows if row.outcome)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    def _remarks(self) -> Iterator[str]:
        for row in self.rows:
            if row.error:
                yield f"{row.mechanism} failed: {row.error}."
            elif row.outcome and row.outcome.not_truthful and row.outcome.priced:
                yield f"{row.mechanism} is not truthful: {row.outcome.not_truthful}."
            elif row.outcome and row.outcome.not_truthful:
                yield f"{row.mechanism} is not truthful, so it has no payments."
            if row.outcome and row.ratio is not None and row.optimum is not None and row.ratio < 1:
                beats = Side.shared_by([row.outcome]).words.beats
                yield f"{row.mechanism} {beats} than the optimum of {readable(row.optimum)}, so that is wrong."
            if row.outcome and row.outcome.seed is not None:
                mean = row.outcome.expected_cost
                yield f"{row.mechanism} drew from the seed {row.outcome.seed}." + (
                    ""
                    if mean is None
                    else f" Over all draws its mean is {readable(mean)}, from which its ratio comes."
                )
            if row.cost and row.optimum == 0:
                yield f"{row.mechanism} has no ratio to an optimum of 0."
        unrated = [row.mechanism for row in self.rows if row.optimum is None]
        if unrated and not any(row.error for row in self.rows):
            yield "A ratio needs the optimum: add an exact mechanism for the same problem, or give --optimum X."
            if len(unrated) < len(self.rows):
                yield f"A mechanism names its problem by solves=. No exact one here shares that of {listing(unrated)}."
        if any(row.payment == UNBOUNDED for row in self.rows):
            yield "Overpayment leaves out unbounded payments. To bound them, set --reserve X."
        if any(
            row.outcome.priced
            and not row.outcome.pay_obliged
            and any(a.unpaid_workload for a in row.outcome.awards)
            for row in self.rows
            if row.outcome
        ):
            yield f"Obliged work counts in the {self._side.words.total} but {self._side.words.obliged_unpaid}."


def _cells(row: Row) -> list[object]:
    balance = row.outcome.budget_surplus if row.outcome and row.outcome.two_sided else row.payment
    cells = [
        None if row.cost is None else readable(row.cost),
        None if row.ratio is None else f"{float(row.ratio):.4f}",
        row.outcome and row.outcome.ratio,
        *(None if amount is None else readable(amount) for amount in (balance, row.overpayment)),
        row.monopolists,
    ]
    return [row.mechanism, *("-" if cell is None else cell for cell in cells)]
