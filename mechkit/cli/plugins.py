"""`mechkit plugins`."""

import json
from collections.abc import Iterator
from itertools import product
from typing import Any

import attrs
import click

from mechkit.cli.options import json_option, plugin_options
from mechkit.core.mechanisms.mechanism import misfit
from mechkit.registry import kinds
from mechkit.registry.loader import Entry, registry
from mechkit.results.views.text import printable, table

_SUMMARIES = {kinds.PROBLEM_TYPE: "__doc__", kinds.CHECK: "claim", kinds.COMMAND: "help"}


@click.command("plugins")
@json_option
@plugin_options
def plugins_command(as_json: bool) -> None:
    """List the mechanisms and their parts.

    It also shows which parts compose, and names any plugin that did not load."""
    listing = {
        "format": 1,
        "plugins": [{"name": plugin.name, **attrs.asdict(plugin)} for plugin in registry().plugins()],
        "parts": [_part(kind, entry) for kind in kinds.KINDS for entry in registry().entries(kind)],
        "compositions": list(_compositions()),
    }
    click.echo(json.dumps(listing, indent=1) if as_json else "\n".join(_lines(listing)))


def _part(kind: kinds.Kind, entry: Entry) -> dict[str, Any]:
    part = entry.part
    summary = getattr(part, _SUMMARIES.get(kind, "summary"), None)
    if summary is None:
        summary = part.__doc__
    summary = (summary or "").strip().partition("\n")[0]
    row = {
        "kind": kind.label,
        "name": part.name,
        "plugin": entry.plugin.name,
        "entry_point": entry.plugin.entry_point,
        "package": entry.plugin.package,
    }
    if kind is kinds.MECHANISM:
        row["parts"] = [each.name for each in (part.first, part.create_instance, part.second) if each]
        row |= {
            "ratio": part.ratio and str(part.ratio),
            "citation": part.citation,
            "truthful": not part.not_truthful,
        }
        summary = summary or " + ".join(row["parts"])
        summary += f" Ratio {part.ratio}." if part.ratio else ""
        summary += " Not truthful." if part.not_truthful else ""
    if kind is kinds.ORACLE:
        stages = registry().parts(kinds.FIRST_STAGE) + registry().parts(kinds.SECOND_STAGE)
        row["serves"] = [stage.name for stage in stages if part.serves(stage)]
    if kind is kinds.WRITER:
        row["suffixes"] = part.suffixes
        summary = f"{', '.join(part.suffixes)}: {summary}".removesuffix(": ")
    return row | {"summary": summary}


def _compositions() -> Iterator[dict[str, Any]]:
    firsts = registry().parts(kinds.FIRST_STAGE)
    for link, second in product(
        registry().parts(kinds.CREATE_INSTANCE), registry().parts(kinds.SECOND_STAGE)
    ):
        if fitting := [first.name for first in firsts if not misfit(first, link, second)]:
            yield {"first": fitting, "instance": link.name, "second": second.name}


def _lines(listing: dict[str, Any]) -> Iterator[str]:
    for kind in kinds.KINDS:
        rows = [
            (row["name"], row["package"], row["summary"])
            for row in listing["parts"]
            if row["kind"] == kind.label
        ]
        yield f"{kind.label[0].upper()}{kind.label[1:]}s"
        yield from table(sorted(rows), indent="  ")
        yield ""
    yield "Parts that compose (--first, --instance, --second)"
    yield from table(
        [(" | ".join(row["first"]), row["instance"], row["second"]) for row in listing["compositions"]],
        indent="  ",
    )
    yield "\nPlugins"
    for plugin in listing["plugins"]:
        state = (
            f"FAILED: {plugin['problem']}"
            if plugin["problem"]
            else "blocked"
            if plugin["blocked"]
            else "loaded"
        )
        yield printable(
            f"  {plugin['entry_point']} ({(plugin['package'] + ' ' + plugin['version']).strip()}): {state}"
        )
