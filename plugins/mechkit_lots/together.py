"""The cheapest award of all lots within the firms' limits. mechkit pays each firm for it by VCG."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import attrs

import mechkit
from mechkit import UNBOUNDED, Agent, Allocation, Auction, Bids, InputError, Mechanism, Piece, notice
from mechkit.text import counted, listing
from mechkit_exact import Assignment, Capacity, seconds_of
from mechkit_lots.limits import MAX_LOTS, Limits, described
from mechkit_markets import lowest_bid


@attrs.frozen
class Tender:
    """The `assignment` to solve. `reserve_offers` has the lot of each agent that stands for awarding it to nobody."""

    assignment: Assignment
    reserve_offers: Mapping[int, str]
    withdrawing_never_gains = True  # the award without a firm does not depend on which offers it made


def within_limits(
    limits: Limits, lengths: Mapping[str, Fraction], time_limit: object, mechanism: Mechanism, offers: Auction
) -> tuple[Mechanism, Auction]:
    """Return the mechanism and the auction that clear these offers of all lots together."""
    if mechanism is not lowest_bid:
        raise InputError(
            f"{mechanism.name} cannot keep the firms' limits ({described(limits)}). lowest-bid can"
        )
    lots, firms = offers.problem.lots, offers.problem.bidders
    agents = [attrs.evolve(agent, owner=firm) for agent, firm in zip(offers.agents, firms, strict=True)]
    members = {lot: [at for at, each in enumerate(lots) if each == lot] for lot in sorted(set(lots))}
    # The buyer may leave a lot at its reserve. Without that choice, a firm's own limit would move its payment.
    reserve_offers = {}
    for lot, rows in members.items():
        reserve = agents[rows[0]].reserve
        if other := next((agents[at] for at in rows if agents[at].reserve != reserve), None):
            raise InputError(
                f"with limits, lot {lot!r} needs one reserve, but {agents[rows[0]].place} and {other.place} differ"
            )
        if reserve is not None:
            reserve_offers[len(agents)] = lot
            rows.append(len(agents))
            agents.append(Agent(f"{lot}/(not awarded)", reserve, reserve))
    capacities = []
    for (name, firm), limit in limits.items():
        own = [at for at, each in enumerate(firms) if each == firm]
        capacities.append(
            Capacity({at: Fraction(1) if name == MAX_LOTS else lengths[lots[at]] for at in own}, limit)
        )
    assignment = Assignment(list(members.values()), capacities, seconds_of(time_limit))
    if any(name != MAX_LOTS for name, _ in limits):
        notice(
            "with limits on length, the award and each winner's payment can take minutes. "
            f"Each proof may take {assignment.seconds:g} s, which --time-limit changes"
        )
    if stuck := _lots_that_cannot_fit(assignment, members, Bids.of([0] * len(agents))):
        bidding = {firm for lot, firm in zip(lots, firms, strict=True) if lot in stuck}
        theirs = {key: limit for key, limit in limits.items() if key[1] in bidding}
        raise InputError(
            f"no award fits the limits. The firms that bid for {counted(len(stuck), 'lot')} "
            f"({listing(stuck, len(stuck))}) cannot take that much: {described(theirs)}. "
            "With --reserve, what fits is awarded"
        )
    notice(f"all lots are cleared together, and each firm gets one payment, since {described(limits)}")
    return _AWARD, Auction(Tender(assignment, reserve_offers), agents)


def _lots_that_cannot_fit(assignment: Assignment, members: Mapping[str, list[int]], zeros: Bids) -> list[str]:
    """Return lots that cannot all be awarded, though they can without any one of them. It is empty if all fit."""

    def fit(lots: list[str]) -> bool:
        return attrs.evolve(assignment, lots=[members[lot] for lot in lots]).any_cheapest(zeros) is not None

    stuck = list(members)
    if fit(stuck):
        return []
    for lot in members:
        if not fit(rest := [each for each in stuck if each != lot]):
            stuck = rest
    return stuck


@mechkit.first_stage(minimises_cost=True, max_workload=1)
def cheapest_award(tender: Tender, bids: Bids) -> set[int]:
    """One offer in each lot, at the least cost that the limits allow."""
    taken = tender.assignment.cheapest(bids)
    assert taken is not None
    return taken


@attrs.frozen
class _Rebids:
    """The award at other bids. An offer that prices itself out is removed, since a vast bid would strain the solver."""

    tender: Tender
    bids: Bids

    def __call__(self, agent: int, start: Fraction) -> Iterator[Piece]:
        assignment, bids = self.tender.assignment, self.bids.replace(agent, start)
        best, without = assignment.any_cheapest(bids), assignment.without({agent}).any_cheapest(bids)
        if best and without:
            yield Piece(start + bids.total(without) - bids.total(best), int(agent in best))
        yield Piece(UNBOUNDED, int(without is None))

    def rebid(self, changes: Mapping[int, mechkit.Limit]) -> dict[int, int]:
        finite = {at: bid for at, bid in changes.items() if isinstance(bid, Fraction)}
        assignment = self.tender.assignment.without(changes.keys() - finite)
        taken = assignment.any_cheapest(bids := self.bids.replace_all(finite))
        # Settling ties doubles the time and moves no payment. It matters only for the part that reserves set.
        if taken and not taken.isdisjoint(self.tender.reserve_offers):
            taken = assignment.cheapest(bids)
        # If no award does without these offers, their firm keeps work at any bids.
        return {} if taken is None else {at: int(at in taken) for at in range(len(self.bids))}


@mechkit.oracle(serves=cheapest_award)
def award_without(stage: mechkit.FirstStage, tender: Tender, bids: Bids, solved: mechkit.Solution) -> _Rebids:
    """A firm's price follows from the cheapest award without it."""
    return _Rebids(tender, bids)


def _shortfalls(tender: Tender, allocation: Allocation) -> dict[str, dict[str, int]] | None:
    left = [lot for at, lot in tender.reserve_offers.items() if allocation.workloads[at]]
    if left:
        notice(
            f"warning: nobody is awarded {counted(len(left), 'lot')} ({listing(left, len(left))}). "
            "Within the limits, no award of more lots saves as much against the reserves"
        )
    return {lot: {"shortfall": 1} for lot in left} or None


_AWARD = mechkit.compose(
    cheapest_award, name=lowest_bid.name, ratio=1, assemble=_shortfalls, oracles=[award_without]
)
