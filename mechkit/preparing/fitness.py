"""Whether the resolved mechanisms can do what the options ask of them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from mechkit.core.composition.algorithm import Composition, compositions_in
from mechkit.core.operators.chance import is_random
from mechkit.core.payments.owners import unfit_for_owners
from mechkit.core.values.columns import Columns
from mechkit.errors import InputError, listing, notice
from mechkit.preparing.prepared import PreparedAuction
from mechkit.readers.options import unknown_role
from mechkit.readers.roles.meanings import mind_missing, mind_passed_over, mind_table_of_bids
from mechkit.readers.roles.role import renamed_columns
from mechkit.readers.tables.headings import is_headed, matching, named_columns
from mechkit.registry import choosing, kinds
from mechkit.registry.loader import registry


def require_fitness(auctions: Sequence[PreparedAuction]) -> None:
    require_oracles_to_serve(auctions)
    mind_the_columns(auctions)
    for prepared in auctions:
        if prepared.options.terms.by_owner:
            _require_fit_for_owners(prepared.rule)


def require_oracles_to_serve(auctions: Sequence[PreparedAuction]) -> None:
    """Refuse an oracle that the user asked for if it suits no stage of any of the mechanisms."""
    suited = {
        oracle
        for prepared in auctions
        for composition in compositions_in(prepared.rule)
        for of_stage in composition.oracles
        for oracle in of_stage
    }
    named = [choice for choice in auctions[0].options.oracles if choice != choosing.GENERIC]
    for oracle in choosing.named_oracles(named):
        if oracle not in suited:
            rules = listing((prepared.rule for prepared in auctions), len(auctions))
            raise InputError(f"{oracle!r} serves no stage of {rules} on this input and backend")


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
        _mind_its_columns(prepared, problem if isinstance(problem, Columns) else reading.public)


def _mind_its_columns(prepared: PreparedAuction, public: Columns) -> None:
    mechanism, options = prepared.mechanism, prepared.options.reading
    named = named_columns(options.columns)
    found = {name: [each for each in public if is_headed(each, name)] for name in mechanism.columns}
    used = _used_by_the_run(prepared, public).union(*found.values())
    passed_over = {heading: cells for heading, cells in public.items() if heading not in used}
    settled = {name for name, heading in named.items() if heading is None}
    if options.bid is not None:
        settled.add("bid")
    if prepared.auction.agents[0].side:
        settled.add("side")
    if (roles := prepared.measures.reading.roles) and roles.column("reserve"):
        settled.add("reserve")
    missing = [name for name, headings in found.items() if not headings and name not in settled]
    candidates = dict(passed_over)
    if mechanism.selling and not mechanism.two_sided:
        # A capacity is a seller's. Where all are buyers, it is hardly their quantity, and a notice will do.
        candidates = {
            heading: cells for heading, cells in candidates.items() if not is_headed(heading, "capacity")
        }
    for name in missing:
        mind_missing(mechanism.name, name, candidates)
    for joined in prepared.measures.reading.joined:
        further = {heading: joined.table.cells(heading) for heading in joined.free if heading not in public}
        mind_table_of_bids(mechanism.name, missing if "side" in settled else [*missing, "side"], further)
    if mechanism.declares_columns:
        mind_passed_over(mechanism.name, missing, passed_over, settled)
    if found.get("quantity") and "quantity" not in named and not mechanism.two_sided:
        notice(
            f"{mechanism.name} reads {found['quantity'][0]!r} as each bidder's number of units, and its bid as the "
            "price of one. With --column quantity=none, each stands for one unit"
        )


def _used_by_the_run(prepared: PreparedAuction, public: Columns) -> set[str]:
    """Return the headings that have a role, or that a setting, a condition or another option names."""
    reading, options, settings = (
        prepared.measures.reading,
        prepared.options.reading,
        prepared.options.settings,
    )
    names = [*prepared.measures.asked, *settings.values(), *options.further.values()]
    names += named_columns(options.columns).values()
    if reading.roles:
        names += [heading for headings in reading.roles.taken.values() for heading in headings]
        names += [condition.column for condition in reading.roles.applied]
    used = {each for name in names if isinstance(name, str) for each in matching(name, list(public))}
    if reading.roles and len(reading.auction.agents) < len(reading.roles.table.rows):
        # This is one of the table's several auctions, so a setting that named a column has become its figure.
        figures = [value for value in settings.values() if isinstance(value, int | Fraction)]
        used.update(
            each
            for each, cells in public.items()
            if all(cell == cells[0] for cell in cells) and cells[0] in figures
        )
    return used


def _require_fit_for_owners(rule: Composition) -> None:
    if not (why := unfit_for_owners(rule)):
        return
    fit = [
        each for each in registry().parts(kinds.MECHANISM) if each.minimises_cost and not each.not_truthful
    ]
    alike = [each for each in fit if rule.solves and each.solves == rule.solves]
    names = [each.name for each in alike or fit[:4] if each.name != rule.name]
    names = [name for name in names if not name.endswith("-open")]
    remedy = f". These can: {', '.join(names)}" if names else ""
    if rule.second and rule.second.minimises_cost and not (rule.minimises_cost or rule.not_truthful):
        remedy += f". So can {rule.name} with --plan-by and a public column, such as length"
    raise InputError(f"{rule.name} cannot pay by owner: {why}{remedy}")


def say_which_seed(rules: Iterable[Composition], seed: int | None) -> None:
    random = [rule.name for rule in rules if is_random(rule)]
    if random and seed is None:
        notice(f"{listing(random)} draws lots, here from the seed 0. For a fair draw, pass a public --seed")
    if seed is not None and not random:
        notice("--seed has no effect: nothing here is drawn by lot")
