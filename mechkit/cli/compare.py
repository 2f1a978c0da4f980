"""`mechkit compare`."""

from typing import Any

import click

from mechkit.cli.input_command import input_command
from mechkit.cli.options import (
    jobs_option,
    json_option,
    payment_options,
    plugin_options,
    setting_options,
    take_parts,
)
from mechkit.errors import MechkitError, listing
from mechkit.results.writers.json_text import dumps
from mechkit.running.compare import compare


@input_command("compare")
@click.argument("file")
@click.argument("mechanisms", nargs=-1, required=True, metavar="MECHANISM...")
@click.option("--optimum", metavar="X", help="The optimal cost, if you know it.")
@payment_options
@click.option("--no-payments", is_flag=True, help="Compare the costs only.")
@jobs_option
@json_option
@setting_options
@plugin_options
def compare_command(
    file: str, mechanisms: tuple[str, ...], no_payments: bool, as_json: bool, **options: Any
) -> None:
    """Set several mechanisms' costs and payments side by side.

    Ratios are to --optimum, or else to an exact mechanism in the list, such as gtsp-exact.
    """
    take_parts(options)
    comparison = compare(file, *mechanisms, payments=not no_payments, **options)
    click.echo(dumps(comparison.document()) if as_json else comparison, nl=not as_json)
    if failed := [row.mechanism for row in comparison if row.error]:
        raise MechkitError(f"{listing(failed)} gave no result; the output says why")
