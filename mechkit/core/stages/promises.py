"""The errors for a stage that breaks a promise."""

from mechkit.core.values.side import Side
from mechkit.errors import ContractError


def wrong_way(side: Side) -> ContractError:
    return ContractError(f"{side.words.wrong_way}. {side.words.other_side}")


def not_optimal(culprit: object, side: Side) -> ContractError:
    return ContractError(
        f"{culprit!r} declares minimises_cost, but missed a {side.words.better} solution of its own"
    )
