"""The public surface as a list of promises, one to a line.

At a release, add the new ones to the record: `python -m tests.released.surface >> tests/released/surface.txt`.
"""

import importlib
import inspect
import json
import pkgutil
from pathlib import Path

import attrs
from click.testing import CliRunner

import mechkit
from mechkit.cli import main

RECORD = Path(__file__).with_name("surface.txt")
MODULES = [
    "mechkit",
    "mechkit.generate",
    *(f"mechkit.{name}" for name in ("testing", "cli", "files", "tables", "text")),
    "mechkit_networks",
    *(f"mechkit_{name}" for name in ("tours", "gtsp", "rpp", "mcpp", "cpp", "classics", "exact", "markets")),
]
PROTOCOL_METHODS = ("__call__", "__getitem__", "__iter__", "__len__", "__bool__", "_repr_html_")


def released():
    return RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []


def promises():
    for module in MODULES:
        for name in importlib.import_module(module).__all__:
            yield from _object(f"{module}.{name}", pkgutil.resolve_name(f"{module}:{name}"))
    for name, value in _handed_out().items():
        yield from _members(name, type(value))
    yield from _command_line()


def _handed_out():
    """Values whose classes have no public name."""
    auction = mechkit.Auction(None, [1, 2])
    dearest = mechkit.compose(mechkit.first_stage(lambda problem, bids: {int(bids[1] > bids[0])}))
    report = mechkit.audit(dearest, auction)
    return {
        "a comparison's row": mechkit.compare(auction, dearest, payments=False).rows[0],
        "a finding": report.failures[0],
        "a witness": report.witness,
        "a fault": report.witness.fault,
    }


def _object(name, value):
    yield f"{name} exists"
    if inspect.isclass(value):
        yield from _members(name, value)
        if issubclass(value, Exception):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-2])
        elif getattr(value, "_is_protocol", False):
            # One more method would break every class that follows the protocol.
            yield f"{name} demands {[member for member in dir(value) if member[0] != '_']}"
        else:
            yield from _parameters(name, value)
    elif inspect.isfunction(value):
        yield from _parameters(name, value)


def _members(name, kind):
    fields = [field.name for field in attrs.fields(kind)] if attrs.has(kind) else []
    own = [base for base in kind.__mro__ if base.__module__.startswith("mechkit")]
    for member in sorted({*fields, *(member for base in own for member in vars(base))}):
        if member[0] != "_" or member in PROTOCOL_METHODS:
            yield f"{name}.{member} exists"
            if inspect.isroutine(method := getattr(kind, member, None)):
                yield from _parameters(f"{name}.{member}", method)


def _parameters(name, function):
    parameters = list(inspect.signature(function).parameters.values())
    needed = []
    for position, each in enumerate(parameters):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name} takes {'*' if each.kind is each.VAR_POSITIONAL else '**'}"
            continue
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name} takes {each.name} at {position}"
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{name} takes {each.name}="
        if each.default is each.empty:
            needed.append(each.name)
        elif isinstance(each.default, str | int | float):
            yield f"{name} defaults to {each.name}={each.default!r}"
    yield f"{name} needs only {needed}"


def _command_line():
    for name, command in {"": main, **main.commands}.items():
        yield f"mechkit {name} exists"
        for option in command.params:
            if option.param_type_name == "option":
                form = "" if option.is_flag else " VALUE"
                yield from (f"mechkit {name} {flag}{form}" for flag in option.opts)
                if option.multiple:
                    yield f"mechkit {name} {option.opts[0]} may be repeated"
    listing = json.loads(CliRunner().invoke(main, ["plugins", "--json"]).stdout)
    for kind, rows in (("plugin", listing["plugins"]), ("part", listing["parts"])):
        for row in rows:
            if row["package"] == "mechkit-truthful":
                origin = f" of the plugin {row['plugin']}" if "plugin" in row else ""
                yield f"{row.get('kind', kind)} {row['name']}{origin} is registered"


if __name__ == "__main__":
    known = set(released())
    print(*(promise for promise in promises() if promise not in known), sep="\n")
