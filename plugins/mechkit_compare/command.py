"""`mechkit compare`."""

from typing import Any

import click

from mechkit import MechkitError, cli
from mechkit.text import dumps, listing
from mechkit_compare.running import compare


@cli.input_command("compare")
@click.argument("file")
@click.argument("mechanisms", nargs=-1, required=True, metavar="MECHANISM...")
@click.option("--optimum", metavar="X", help="The optimal cost, if you know it.")
@click.option("--no-payments", is_flag=True, help="Compare the costs only.")
@cli.run_options
def compare_command(
    file: str, mechanisms: tuple[str, ...], no_payments: bool, as_json: bool, **options: Any
) -> None:
    """Set several mechanisms' costs and payments side by side.

    Ratios are to --optimum, or else to an exact mechanism in the list, such as gtsp-exact.
    """
    cli.take_parts(options)
    comparison = compare(file, *mechanisms, payments=not no_payments, **options)
    click.echo(dumps(comparison.document()) if as_json else comparison, nl=not as_json)
    if failed := [row.mechanism for row in comparison if row.error]:
        raise MechkitError(f"{listing(failed)} gave no result; the output says why")
