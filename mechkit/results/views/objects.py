"""An outcome for other libraries. They compute in floats, so the exact payment stands beside it as text."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mechkit.extras import optional
from mechkit.results.views.tables import Record, payment_records

if TYPE_CHECKING:
    from mechkit.results.outcome import Outcome


def float_records(outcome: Outcome) -> list[Record]:
    records = payment_records(outcome)
    for record in records:
        if "payment" in record:
            record["payment_exact"] = None if record["payment"] is None else str(record["payment"])
        record.update({key: float(value) for key, value in record.items() if isinstance(value, Fraction)})
    return records


def to_pandas(outcome: Outcome) -> Any:
    return optional("pandas", "pandas", "to_pandas").DataFrame(float_records(outcome))
