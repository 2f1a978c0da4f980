"""`mechkit prove`."""

from typing import Any

import click

from mechkit import cli
from mechkit.text import dumps
from mechkit_proofs.defaults import BACKEND, LIMIT, PROBLEMS, SIZE

_STATUS = {"proved": 0, "refuted": cli.VIOLATION, "undecided": cli.INCONCLUSIVE}


@cli.input_command("prove")
@click.argument("arguments", nargs=-1, metavar="MECHANISM [FILE]")
@click.option("--optimum", metavar="MECHANISM", help="Also find the exact worst ratio to this optimum.")
@click.option(
    "--problems", metavar="N", default=PROBLEMS, help=f"Without FILE, how many. The default is {PROBLEMS}."
)
@click.option(
    "--size", metavar="N", default=SIZE, help=f"Without FILE, the most agents. The default is {SIZE}."
)
@click.option(
    "--limit", metavar="N", default=LIMIT, help=f"The most cases of a problem. The default is {LIMIT:,}."
)
@click.option("--seed", metavar="N", default=0, help="The seed of the problems, and of a random mechanism.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of text.")
@cli.mechanism_options
@click.pass_context
def prove_command(ctx: click.Context, /, arguments: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Prove that a rule is monotone for all bids of a small auction.

    It takes the problem of FILE, whose bids do not matter, or else generated problems. A network's backend is
    networkx unless you name another. It exits with status 1 if the rule is refuted, and 3 if that is undecided.
    """
    from mechkit_proofs.proving import prove

    mechanism, files = cli.take_mechanism(arguments, options)
    if len(files) > 1:
        raise click.UsageError("Give at most one FILE.")
    if ctx.get_parameter_source("backend") is click.core.ParameterSource.DEFAULT:
        options["backend"] = BACKEND
    proof = prove(mechanism, *files, **options)
    click.echo(dumps(proof.document()) if as_json else proof, nl=not as_json)
    ctx.exit(_STATUS[proof.verdict])
