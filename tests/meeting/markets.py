"""Random trees of operators where bids can be negative, and where buyers and sellers can meet.

Each tree has a model that shares no code with mechkit. A payment is checked against the integral of the model.
"""

import logging
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

import mechkit
from tests.meeting.seeds import check_each
from tests.meeting.trees import MostByCurves

AGENTS, FAR, LARGEST_DENOMINATOR = 6, 200, 1000


class Market:
    def __init__(self, seed, folder):
        self.seed, self.rng, self.folder, self.seen = seed, Random(seed), Path(folder), Counter()
        rng = self.rng
        self.kind = rng.choice(["two-sided", "two-sided", "buying", "selling"])
        sides = {"two-sided": ["buy", "sell"], "buying": ["sell"], "selling": ["buy"]}[self.kind]
        self.sides = [rng.choice(sides) for _ in range(AGENTS)]
        self.low = rng.choice([0, -8, -8, -(10**9)] if self.kind == "two-sided" else [-8, -(10**9)])
        self.high = rng.choice([None, None, None, 12])
        self.step = rng.choice([None] * 5 + [1])
        self.names = (f"part-{number}" for number in range(10**6))
        self.bids = [self.some_bid() for _ in range(AGENTS)]
        self.reserves = [self.some_reserve(agent) for agent in range(AGENTS)]
        self.oracles = rng.choice([(), (), "generic", "search"])
        self.is_random = False

    def some_bid(self):
        grid = 1 if self.step else self.rng.choice([1, 1, 2])
        return Fraction(self.rng.randint(max(self.low, -8) * grid, 8 * grid), grid)

    def some_reserve(self, agent):
        if self.rng.random() < 0.7:
            return None
        reserve = self.some_bid()
        return reserve if self.sides[agent] == "buy" else max(reserve, self.bids[agent])

    def sign(self, agent):
        return -1 if self.sides[agent] == "buy" else 1

    def ranked(self, bids, agents):
        return sorted(agents, key=lambda agent: self.sign(agent) * bids[agent])

    def leaf(self):
        rng = self.rng
        among, times = rng.sample(range(AGENTS), rng.randint(3, AGENTS)), rng.choice([1, 2, Fraction(1, 2)])
        dropped, gap, price = rng.randint(0, 1), rng.randint(0, 2), rng.randint(-4, 4)
        in_floats, is_optimal = rng.random() < 0.2, self.kind != "two-sided" and rng.random() < 0.5

        def workloads(bids, sides=self.sides):
            bids = [float(bid) for bid in bids] if in_floats and not is_optimal else bids
            buyers, sellers = (
                self.ranked(bids, [at for at in among if sides[at] == each]) for each in ("buy", "sell")
            )
            if self.kind == "two-sided":
                pairs = zip(buyers, sellers, strict=False)
                count = max(0, sum(bids[buyer] >= bids[seller] + gap for buyer, seller in pairs) - dropped)
                won = buyers[:count] + sellers[:count]
            elif is_optimal:  # the best one, and a second if that improves the total
                first, second, *_ = buyers + sellers
                won = [first, second] if gap and self.sign(second) * bids[second] < 0 else [first]
            else:
                won = [at for at in buyers + sellers if self.sign(at) * (bids[at] - price) <= 0][:2]
            return [times * (agent in won) for agent in range(AGENTS)]

        stage = mechkit.first_stage(
            lambda problem, bids: workloads(bids, problem["side"] if problem else self.sides),
            name=next(self.names),
            minimises_cost=is_optimal,
            max_workload=2,
            divisible=times < 1,
            domain=mechkit.Domain(self.low, self.high, self.step),
        )
        self.seen["optimal"] += is_optimal
        mechanism = mechkit.compose(stage, two_sided=self.kind == "two-sided", selling=self.kind == "selling")
        return mechanism, [(Fraction(1), workloads)]

    def grow(self, depth):
        """Return a mechanism, and its model under each draw, with the chance of that draw."""
        kind = self.rng.choice(["sum", "most", "lottery", "nest"]) if depth else "leaf"
        if kind == "leaf":
            return self.leaf()
        (one, its), (other, others) = self.grow(depth - 1), self.leaf()
        if kind == "nest":
            return mechkit.compose(one, name=next(self.names)), its
        if kind == "lottery":
            self.is_random = True
            draws = [(chance / 4, model) for chance, model in its] + [(Fraction(3, 4), others[0][1])]
            return mechkit.lottery({one: Fraction(1, 4), other: Fraction(3, 4)}, name=next(self.names)), draws
        join = max if kind == "most" else lambda a, b: a + 2 * b
        draws = [
            (chance, lambda bids, model=model: list(map(join, model(bids), others[0][1](bids))))
            for chance, model in its
        ]
        if kind == "most":
            return mechkit.compose(MostByCurves([one, other]), name=next(self.names)), draws
        return mechkit.sum_of([(one, 1), (other, 2)], name=next(self.names)), draws

    def scored(self, inner, draws):
        """A score doubles a bid and shifts it. A buyer with too low a score wins nothing."""
        shifts, origin = [self.rng.randint(-3, 3) for _ in range(AGENTS)], min(self.low, 0)

        def workloads(bids, model):
            scores = [2 * bid + shift for bid, shift in zip(bids, shifts, strict=True)]
            is_out = [
                side == "buy" and score < origin for side, score in zip(self.sides, scores, strict=True)
            ]
            seen = [
                origin if side == "buy" and bid <= origin else max(score, origin)
                for side, bid, score in zip(self.sides, bids, scores, strict=True)
            ]
            return [0 if out else work for out, work in zip(is_out, model(seen), strict=True)]

        scores = [mechkit.Score([(0, shift), (1, shift + 2)]) for shift in shifts]
        self.seen["scores"] += 1
        return mechkit.scored(inner, scores), [
            (chance, lambda bids, model=model: workloads(bids, model)) for chance, model in draws
        ]

    def awarded(self, model, bids):
        is_barred = [
            side == "buy" and floor is not None and bid < floor
            for side, floor, bid in zip(self.sides, self.reserves, bids, strict=True)
        ]
        seen = [Fraction(self.low) if barred else bid for barred, bid in zip(is_barred, bids, strict=True)]
        return [0 if barred else work for barred, work in zip(is_barred, model(seen), strict=True)]

    def payment(self, model, agent):
        """Add up each unit's worst winning bid, as found by bisection on the model."""

        def at(bid):
            return self.awarded(model, [*self.bids[:agent], Fraction(bid), *self.bids[agent + 1 :]])[agent]

        def lost(good, kept, bad, left):
            if kept == left:
                return 0
            if abs(good - bad) == self.step:
                return (kept - left) * good
            if abs(good - bad) < Fraction(1, 2 * LARGEST_DENOMINATOR**2):
                return (kept - left) * good.limit_denominator(LARGEST_DENOMINATOR)
            middle = (good + bad) / 2
            middle -= middle % self.step if self.step else 0
            return lost(good, kept, middle, at(middle)) + lost(middle, at(middle), bad, left)

        bid, reserve = self.bids[agent], self.reserves[agent]
        if not at(bid):
            return 0
        limit = reserve if reserve is not None else self.low if self.sides[agent] == "buy" else self.high
        end = Fraction(FAR if limit is None else limit)
        if limit is None and at(end):
            return mechkit.UNBOUNDED
        return lost(bid, at(bid), end, at(end)) + at(end) * end

    def run(self, mechanism, **options):
        sides = self.sides if self.kind == "two-sided" else [None] * AGENTS
        agents = [
            mechkit.Agent(f"a{at}", self.bids[at], self.reserves[at], side=sides[at]) for at in range(AGENTS)
        ]
        seed = self.seed if self.is_random else None
        return mechkit.run(
            mechanism, mechkit.Auction(None, agents), oracles=self.oracles, seed=seed, **options
        )

    def check(self):
        mechanism, draws = self.grow(self.rng.randint(0, 2))
        if not (self.step or self.high) and self.rng.random() < 0.3:
            mechanism, draws = self.scored(mechanism, draws)
        if self.step and self.seen["optimal"]:
            return Counter()  # the price is then VCG's, which `cases` checks
        outcome = self.run(mechanism)
        wanted = [
            (self.awarded(model, self.bids), [self.payment(model, at) for at in range(AGENTS)])
            for _, model in draws
        ]
        paid, errors = list(outcome.payments.values()), [award.payment_error for award in outcome.awards]
        assert max(errors) < Fraction(1, 1000)
        assert any(
            list(outcome.workloads.values()) == workloads and all(map(_is_near, paid, payments, errors))
            for workloads, payments in wanted
        ), (paid, wanted)
        for agent, mean in enumerate(outcome.expected_payments.values()):
            exact = sum(chance * each[agent] for (chance, _), (_, each) in zip(draws, wanted, strict=True))
            assert _is_near(mean, exact, Fraction(1, 1000))
        self.check_totals(outcome)
        self.check_the_rest(mechanism, outcome)
        for award in (award for award in outcome.awards if award.workload):
            who = f"{self.kind} {'buyers' if award.selling else 'sellers'}"
            self.seen.update({who: 1, "negative payments": award.payment < 0, "lotteries": self.is_random})
            self.seen.update(steps=bool(self.step), searched=bool(award.payment_error))
            self.seen.update(reserves=award.payment == award.workload * (award.agent.reserve or FAR))
        return self.seen

    def check_totals(self, outcome):
        if self.kind != "two-sided":
            assert (outcome.gains_from_trade, outcome.budget_surplus) == (None, None)
            return
        signed = [(-self.sign(agent), award) for agent, award in enumerate(outcome.awards)]
        assert outcome.gains_from_trade == sum(sign * each.agent.bid * each.workload for sign, each in signed)
        assert outcome.budget_surplus == sum(sign * each.payment for sign, each in signed)

    def check_the_rest(self, mechanism, outcome):
        outcome.save(self.folder / "outcome.json")
        loaded = mechkit.load(self.folder / "outcome.json")
        for name in (
            "payments",
            "workloads",
            "surpluses",
            "budget_surplus",
            "gains_from_trade",
            "reserve_payment",
        ):
            assert getattr(loaded, name) == getattr(outcome, name)
        assert str(loaded) == str(outcome)
        store = self.folder / f"checkpoint-{self.seed}"
        assert self.run(mechanism, checkpoint=store) == self.run(mechanism, checkpoint=store) == outcome
        for award in outcome.awards[:3]:
            assert ("Buyer" in outcome.explain(award.agent.id)) == award.selling
            assert "<svg" in outcome.curve(award.agent.id)._repr_html_()


def _is_near(one, other, error):
    return one == other or abs(one - other) <= error


check_seeds = partial(check_each, Market)


if __name__ == "__main__":
    logging.getLogger("mechkit").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        print(dict(check_seeds(range(*map(int, sys.argv[1:])), scratch)))
