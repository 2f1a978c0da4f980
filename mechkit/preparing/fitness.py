"""Whether the resolved mechanisms can do what the options ask of them."""

from collections.abc import Iterable, Sequence

from mechkit.core.composition.algorithm import Composition, compositions_in
from mechkit.core.operators.chance import is_random
from mechkit.core.payments.owners import unfit_for_owners
from mechkit.errors import InputError, listing, notice
from mechkit.preparing.column_use import mind_the_columns
from mechkit.preparing.prepared import PreparedAuction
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
