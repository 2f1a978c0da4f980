"""Preparing several mechanisms for one input, as `compare` and `simulate` do."""

from collections.abc import Callable, Iterable
from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.errors import InputError, listing, notice, unknown_name
from mechkit.preparing.options import Options
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.reading import Reading
from mechkit.registry import kinds
from mechkit.registry.loader import registry


def options_of(chosen: list[Mechanism], command: str, /, **given: Any) -> Options:
    options = Options.of(chosen, **given)
    options.refuse_files(command)
    known = {name for mechanism in chosen for name in mechanism.settings}
    for name in options.settings.keys() - known:
        raise unknown_name("setting of these mechanisms:", name, sorted(known))
    return options


def chosen_mechanisms(mechanisms: Iterable[Any]) -> list[Mechanism]:
    listed = [
        each
        for entry in mechanisms
        for each in (entry if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry])
    ]
    chosen: list[Mechanism] = [registry().get(kinds.MECHANISM, each) for each in listed]
    names = [mechanism.name for mechanism in chosen]
    if not names:
        raise InputError("name at least one mechanism to compare")
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"each mechanism needs a name of its own, but {listing(repeated)} comes twice")
    return chosen


def prepare_one(
    mechanism: Mechanism,
    reading: Reading,
    options: Options,
    make: Callable[..., PreparedAuction] = PreparedAuction.of,
) -> PreparedAuction:
    """Prepare one of several mechanisms, with those of the settings that it has."""
    own = {name: value for name, value in options.settings.items() if name in mechanism.settings}
    if options.plan_by is not None and not (mechanism.second or mechanism.parts):
        notice(f"--plan-by leaves {mechanism.name} as it is, since that has no second stage")
        options = attrs.evolve(options, plan_by=None)
    try:
        prepared = make(mechanism, reading, attrs.evolve(options, settings=own))
        if options.agents is not None:
            # An unknown one is bad input, and no mechanism's failure.
            prepared.auction.positions(options.agents)
    except InputError as error:
        raise InputError(f"{mechanism.name}: {error}") from None
    if prepared.rule.not_truthful:  # the comparison says so itself
        return attrs.evolve(prepared, options=attrs.evolve(prepared.options, payments=False, agents=None))
    return prepared
