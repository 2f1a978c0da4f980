"""`mechkit run`."""

from typing import Any

import click

from mechkit.cli.input_command import input_command
from mechkit.cli.options import (
    agents_option,
    jobs_option,
    json_option,
    mechanism_options,
    payment_options,
    take_mechanism,
)
from mechkit.errors import MechkitError, notice
from mechkit.results.outcome import Outcome
from mechkit.results.views.summary import remarks
from mechkit.results.writers.outcome_json import to_json
from mechkit.running.run import run


@input_command("run")
@click.argument("arguments", nargs=-1, metavar="MECHANISM FILE...")
@payment_options
@click.option("--no-payments", is_flag=True, help="Choose the winners, but compute no payments.")
@agents_option("Price these agents only.")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Price on this Dask cluster.")
@click.option("--checkpoint", metavar="FILE", help="Keep progress here, and resume from it.")
@click.option(
    "--output",
    "-o",
    metavar="FILE",
    multiple=True,
    help="Also write .html, .json, .csv, .xlsx, .tour.csv, .txt, .geojson, .gpx or a plugin's format.",
)
@json_option
@mechanism_options
def run_command(arguments: tuple[str, ...], no_payments: bool, as_json: bool, **options: Any) -> None:
    """Choose the winners, and compute the truthful payments.

    MECHANISM is one that `mechkit plugins` lists. For a table of bidders, try second-price, merit-order or
    positions. For a network, try gtsp (visit every vertex), rpp (pass the required edges) or mcpp (pass every edge).
    Leave it out if you give --first.

    FILE is a table of bidders (name, bid, ...), a table of edges (u, v, bid, ...), a map, or a benchmark file.
    Several files are the forms that bidders returned, each a table of bidders with its owner.
    """
    mechanism, files = take_mechanism(arguments, options)
    if not files:
        raise click.UsageError("Give MECHANISM and FILE, or FILE alone with --first.")
    try:
        outcome = run(mechanism, files, payments=not no_payments, **options)
    except MechkitError as error:
        if error.outcome is not None:
            _print(error.outcome, as_json)
        raise
    for path in options["output"]:
        notice(f"wrote {path}")
    _print(outcome, as_json)


def _print(outcome: Outcome, as_json: bool) -> None:
    if as_json and outcome.priced:
        for remark in remarks(outcome):
            notice(remark)
    click.echo(to_json(outcome) if as_json else str(outcome), nl=not as_json)
