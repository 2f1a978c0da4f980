"""Which of a table's columns a run uses, for the checks that plugins make of the others."""

from collections.abc import Sequence

from mechkit.core.stages.blame import blaming
from mechkit.core.values.columns import Columns
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.options import unknown_role
from mechkit.readers.roles.role import renamed_columns
from mechkit.readers.tables.headings import is_headed, matching, named_columns
from mechkit.registry import kinds
from mechkit.registry.loader import registry
from mechkit.registry.table_check import ColumnUse


def mind_the_columns(auctions: Sequence[PreparedAuction]) -> None:
    """Compare the columns that the mechanisms declare with those of a table of bidders."""
    reading, options = auctions[0].measures.reading, auctions[0].options.reading
    if reading.public is None:
        return
    named = options.public_columns()
    if all(each.mechanism.declares_columns for each in auctions):
        wanted = [name for each in auctions for name in (*each.mechanism.columns, *each.measures.asked)]
        for name, heading in renamed_columns(options).items():
            if name not in wanted and (heading or name in named):
                raise unknown_role(name, options.types, wanted)
    for prepared in auctions:
        problem = prepared.auction.problem
        use = _use_of(prepared, problem if isinstance(problem, Columns) else reading.public)
        for each in registry().parts(kinds.TABLE_CHECK):
            with blaming(f"the table check {each.name!r}"):
                each.check(use)


def _use_of(prepared: PreparedAuction, public: Columns) -> ColumnUse:
    mechanism, options = prepared.mechanism, prepared.options.reading
    named = named_columns(options.columns)
    found = {name: [each for each in public if is_headed(each, name)] for name in mechanism.columns}
    used = _used_by_the_run(prepared, public).union(*found.values())
    settled = {name for name, heading in named.items() if heading is None}
    if options.bid is not None:
        settled.add("bid")
    if prepared.auction.agents[0].side:
        settled.add("side")
    if (roles := prepared.measures.reading.roles) and roles.column("reserve"):
        settled.add("reserve")
    return ColumnUse(
        mechanism=mechanism,
        found={name: headings[0] for name, headings in found.items() if headings},
        missing=[name for name, headings in found.items() if not headings and name not in settled],
        passed_over={heading: cells for heading, cells in public.items() if heading not in used},
        beside_the_bids={
            heading: joined.table.cells(heading)
            for joined in prepared.measures.reading.joined
            for heading in joined.free
            if heading not in public
        },
        named=set(named),
        settled=settled,
    )


def _used_by_the_run(prepared: PreparedAuction, public: Columns) -> set[str]:
    """Return the headings that have a role, or that a setting, a condition or another option names."""
    reading, options = prepared.measures.reading, prepared.options
    names = [*prepared.measures.asked, *options.settings.values(), *options.setting_columns]
    names += [*options.reading.further.values(), *named_columns(options.reading.columns).values()]
    if reading.roles:
        names += [heading for headings in reading.roles.taken.values() for heading in headings]
        names += [condition.column for condition in reading.roles.applied]
    return {each for name in names if isinstance(name, str) for each in matching(name, list(public))}
