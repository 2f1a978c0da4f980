"""The plugin that brings the output formats that any problem can use."""

from functools import partial

from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.writer import Writer
from mechkit.results.outcome import Outcome
from mechkit.results.views.tables import as_rows, payment_records
from mechkit.results.writers.outcome_json import to_json
from mechkit.results.writers.spreadsheets import to_csv


def _payments(delimiter: str, outcome: Outcome) -> str:
    return to_csv(as_rows(payment_records(outcome)), delimiter)


@hookimpl
def register_writers() -> list[Writer]:
    return [
        Writer("csv", partial(_payments, ","), ".csv", "A row for each agent."),
        Writer("tsv", partial(_payments, "\t"), ".tsv", "A row for each agent, with tabs."),
        Writer("json", to_json, ".json", "Everything, as mechkit.load reads it."),
    ]
