"""The plugin that brings the bundled output formats."""

from mechkit.extras import optional
from mechkit.graphs.checks import network_of
from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.writer import Writer
from mechkit.results.views.tables import directions
from mechkit.results.writers.geography import require_degrees, to_geojson, to_gpx
from mechkit.results.writers.outcome_json import to_json
from mechkit.results.writers.report import to_html
from mechkit.results.writers.spreadsheets import form_rows, payment_rows, to_csv, to_workbook, tour_rows


@hookimpl
def register_writers() -> list[Writer]:
    return [
        Writer(
            "tour-csv",
            lambda outcome: to_csv(tour_rows(outcome)),
            ".tour.csv",
            "A row for each step of the tour.",
            network_of,
            needs_tour=True,
        ),
        Writer(
            "form",
            lambda outcome: to_csv(form_rows(outcome)),
            ".form.csv",
            "An empty form for bids.",
            network_of,
        ),
        Writer("csv", lambda outcome: to_csv(payment_rows(outcome)), ".csv", "A row for each agent."),
        Writer(
            "tsv",
            lambda outcome: to_csv(payment_rows(outcome), "\t"),
            ".tsv",
            "A row for each agent, with tabs.",
        ),
        Writer(
            "xlsx",
            to_workbook,
            ".xlsx",
            "The payments, the tour and the summary, as a workbook.",
            lambda auction: optional("openpyxl", "excel", "a workbook"),
        ),
        Writer("json", to_json, ".json", "Everything, as mechkit.load reads it."),
        Writer("directions", directions, ".txt", "The tour, street by street.", network_of, needs_tour=True),
        Writer("geojson", to_geojson, ".geojson", "The edges and the tour as lines.", require_degrees),
        Writer("gpx", to_gpx, ".gpx", "The tour as a track.", require_degrees, needs_tour=True),
        Writer("html", to_html, ".html", "The report, with a map or a chart."),
    ]
