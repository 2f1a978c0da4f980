"""`--lots`: one table holds many auctions, such as one for each hour, which only firms' limits tie together."""

import mechkit
from mechkit_lots.limits import unread_limits
from mechkit_lots.problem_type import LotsType
from mechkit_lots.splitting import seed_of
from mechkit_lots.totals import Lots, by_bidder, by_lot

__all__ = ["Lots", "by_bidder", "by_lot", "seed_of"]


@mechkit.hookimpl
def register_problem_types() -> list[mechkit.ProblemType]:
    return [LotsType()]


@mechkit.hookimpl
def register_table_checks() -> list[mechkit.TableCheck]:
    return [unread_limits]
