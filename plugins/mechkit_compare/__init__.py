"""Several mechanisms on one input, side by side: `compare` and its command."""

import click

import mechkit
from mechkit_compare.command import compare_command
from mechkit_compare.comparison import Comparison
from mechkit_compare.comparison import Row as ComparisonRow
from mechkit_compare.running import compare

__all__ = ["Comparison", "ComparisonRow", "compare"]


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [compare_command]
