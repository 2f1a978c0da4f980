"""`mechkit explain`."""

from typing import Any

import click

from mechkit.cli.input_command import input_command
from mechkit.cli.options import (
    mechanism_options,
    payment_options,
    take_mechanism,
)
from mechkit.running.run import run


@input_command("explain")
@click.argument("arguments", nargs=-1, metavar="MECHANISM FILE... AGENT")
@payment_options
@mechanism_options
def explain_command(arguments: tuple[str, ...], **options: Any) -> None:
    """Say in words why one bidder gets its payment.

    It lists the bids at which the bidder would win more or less, and who would take its place. AGENT is an id, or
    the name of an owner, which is then also told why it lost where it did.
    """
    mechanism, rest = take_mechanism(arguments, options)
    if len(rest) < 2:
        raise click.UsageError("Give MECHANISM, FILE and AGENT.")
    click.echo(run(mechanism, rest[:-1], payments=False, **options).explain(rest[-1]))
