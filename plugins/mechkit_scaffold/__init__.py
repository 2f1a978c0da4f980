"""`mechkit new-plugin`."""

import shlex
from pathlib import Path

import click

import mechkit
from mechkit.text import printable
from mechkit_scaffold.package import write_plugin


@click.command("new-plugin")
@click.argument("folder", metavar="NAME", type=Path)
def new_plugin_command(folder: Path) -> None:
    """Write a working plugin package in the folder NAME."""
    name = write_plugin(folder)
    path = str(folder) if folder.is_absolute() else f"./{folder}"  # a bare name would send pip to the index
    click.echo(f"Wrote {printable(folder)}. Next:\n")
    for command in (["pip", "install", "-e", f"{path}[test]"], ["pytest", path], ["mechkit", "audit", name]):
        click.echo(f"  {printable(shlex.join(command))}")


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [new_plugin_command]
