"""An audit check. mechkit's own checks look at truthfulness, and this one at the quality of the schedule."""

from collections.abc import Iterator

import mechkit
from mechkit import text
from mechkit_machines.schedules import is_small, makespan, schedules
from mechkit_machines.shop import Shop


def within_twice_the_least(sweep: mechkit.Sweep) -> Iterator[bool | mechkit.Fault]:
    shop = sweep.auction.problem
    if not is_small(shop):
        return
    for bid in sweep.tried():
        if (workloads := sweep.workloads(bid)) is None:
            continue
        bids = sweep.auction.bids.replace(sweep.agent, bid)
        possible = [makespan(loads, bids) for loads in schedules(shop)]
        found, least = makespan(workloads, bids), min(possible)
        if found > 2 * least:
            fault = f"the makespan is {text.readable(found)}, but {text.readable(least)} is possible"
            yield mechkit.Fault(fault, (bid,))
        else:
            yield max(possible) > 2 * least


short_makespan = mechkit.Check(
    "short-makespan",
    "the makespan is at most twice the least",
    within_twice_the_least,
    telling_means="with a schedule that is longer",
    takes=Shop,
    costly=True,
)
