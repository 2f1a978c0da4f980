"""`mechkit routes` and `mechkit orders`."""

from typing import Any

import click

from mechkit import cli
from mechkit.text import dumps, readable, table

_OF_RUN = "required format where columns decimal encoding sheet nodes ends crs snap streets ignore_directions"


class _MapCommand(click.Command):
    """A command that has those options of `run` that say how to read a map."""

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        borrowed = [each for each in cli.main.commands["run"].params if each.name in _OF_RUN.split()]
        return [*super().get_params(ctx), *borrowed]


@click.command("routes", cls=_MapCommand)
@click.argument("source", metavar="MAP")
@click.option("--lots", metavar="COLUMN|N", default="1", help="The column of lots, or how many to cut.")
@click.option("--depot", metavar="PLACE", help="Begin and end at this node, street or LONGITUDE,LATITUDE.")
@click.option("--both-sides", is_flag=True, help="Serve a two-way street once in each direction.")
@click.option("--length", metavar="COLUMN", help="The column of lengths, if it has another name.")
@click.option("--output", "-o", metavar="FOLDER", help="Write the map, the routes and the form here.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def routes_command(source: str, as_json: bool, **options: Any) -> None:
    """Plan one closed route for each lot of a tender.

    MAP is a map or a table of streets. The routes depend on public lengths alone, so plan them before anyone bids.
    """
    from mechkit_routes.planning import routes

    plan = routes(source, **options)
    click.echo(dumps(plan.document()) if as_json else plan, nl=not as_json)


@click.command("orders")
@click.argument("plan", metavar="ROUTES.json")
@click.argument("award", metavar="AWARD.json")
@click.option("--output", "-o", metavar="FOLDER", required=True, help="Write the work orders here.")
def orders_command(plan: str, award: str, output: str) -> None:
    """Write a work order for each firm that won a lot.

    ROUTES.json comes from `mechkit routes`, and AWARD.json from `mechkit run lowest-bid --lots lot`.
    """
    from mechkit_routes.work_orders import orders

    rows = [
        (each.firm, ", ".join(route.lot for route in each.routes), readable(each.payment))
        for each in orders(plan, award, output=output)
    ]
    click.echo("\n".join(table([("firm", "lots", "payment"), *rows], right=[2])))
