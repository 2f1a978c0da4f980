"""`mechkit explain`."""

from typing import Any

import click

from mechkit import cli, run


@cli.input_command("explain")
@click.argument("arguments", nargs=-1, metavar="MECHANISM FILE... AGENT")
@cli.payment_options
@cli.mechanism_options
def explain_command(arguments: tuple[str, ...], **options: Any) -> None:
    """Say in words why one bidder gets its payment.

    It lists the bids at which the bidder would win more or less, and who would take its place. AGENT is an id, or
    the name of an owner, which is then also told why it lost where it did.
    """
    mechanism, rest = cli.take_mechanism(arguments, options)
    if len(rest) < 2:
        raise click.UsageError("Give MECHANISM, FILE and AGENT.")
    click.echo(run(mechanism, rest[:-1], payments=False, **options).explain(rest[-1]))
