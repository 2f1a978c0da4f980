"""How far a mechanism is from truthful, and the checks of budgets and of pairs that a user can ask of the audit."""

import mechkit
from mechkit_incentives.budgets import budget_balance, within_budget
from mechkit_incentives.lies import regret
from mechkit_incentives.pairs import pair_lies, pair_lies_in_sum
from mechkit_incentives.results import Regret, Regrets

__all__ = ["Regret", "Regrets", "regret"]


@mechkit.hookimpl
def register_checks() -> list[mechkit.Check]:
    return [budget_balance, within_budget, pair_lies, pair_lies_in_sum]
