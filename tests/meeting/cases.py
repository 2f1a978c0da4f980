"""One random mechanism under random options, checked against its model and against plain runs.

python -m tests.meeting.cases FIRST LAST    runs a range of seeds. Each new feature adds its options here.
"""

import logging
import math
import operator
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

import attrs

import mechkit
from tests.meeting.seeds import check_each
from tests.meeting.trees import AGENTS, FEE, FIGURES, HIGHEST_RESERVE, Grower, with_a_fee

TOP = 256
"""Above every threshold."""
_LARGEST_DENOMINATOR = 48


class Case:
    """`offers` holds, for each agent, the bid of each owner. A *payee* is an owner and its agents."""

    def __init__(self, seed, folder):
        self.seed, self.folder = seed, Path(folder)
        self.rng = rng = Random(f"options {seed}")
        self.selling = bool(seed % 2)
        self.sign = -1 if self.selling else 1
        self.grower = Grower(Random(seed), self.selling)
        self.tree = self.grower.whole()
        self.low, self.step = self.grower.lowest_bid, self.grower.step
        self.options = {"seed": rng.randrange(100), "jobs": 1, "progress": False}
        pick = rng.randint(0, 1) if self.tree.mechanism.settings else 0
        self.model = self.tree.model(pick)
        self.options["by_owner"] = rng.random() < (0.7 if self.tree.model(0).optimal else 0.05)
        self.options["pay_obliged"] = rng.random() < 0.3
        needs_a_reserve = self.options["by_owner"] if self.selling else self.grower.has_priors
        self.options["reserve"] = self._some_reserve() if needs_a_reserve or rng.random() < 0.6 else None
        self.own_reserves = [self._some_reserve() if rng.random() < 0.25 else None for _ in range(AGENTS)]
        self.options["settings"] = {"pick": pick} if self.tree.mechanism.settings else {}
        self.options["oracles"] = rng.choice([(), (), (), "generic", "search"])
        if self.model.smooth:
            self.options["oracles"] = ()  # it has no thresholds to find
        if self.model.planned and rng.random() < 0.8:
            self.model = self.model.planned
            self.options |= {"plan_by": "figure", "oracles": (), "by_owner": self.model.optimal}
        if Random(f"rule {seed}").random() < 0.08:
            self.options["payment_rule"] = with_a_fee
            self.model = attrs.evolve(self.model, fees=frozenset({FEE}), unpriceable=False)
        self.priced = sorted(rng.sample(range(AGENTS), rng.choice([AGENTS, AGENTS, 2])))
        has_rivals = rng.random() < 0.45
        self.offers = [self._some_offers(agent, has_rivals and rng.random() < 0.6) for agent in range(AGENTS)]
        self.seen = Counter()

    def _some_offers(self, agent, has_a_rival):
        """A rival may bid better, or beyond the reserve, or below the domain."""
        owner = f"Only {agent}" if has_a_rival else None
        if self.options["by_owner"] and agent:
            owner = self.rng.choice("XY")
        offers = {owner: self.some_bid(self.low, 6)}
        if has_a_rival:
            offers["Z"] = self.some_bid(0, 6) if self.selling else self.some_bid(self.low, 11)
        return offers

    def _some_reserve(self):
        return self.rng.randint(1, 5) if self.selling else self.rng.randint(6, HIGHEST_RESERVE)

    def some_bid(self, low, high, step=1):
        step = self.step or step
        return Fraction(step * self.rng.randint(math.ceil(low / step), math.floor(high / step)))

    def reserve(self, agent):
        """As the domain tightens it."""
        stated, step = self.own_reserves[agent] or self.options["reserve"], self.step or 1
        if self.selling:
            return math.ceil(max(stated or 0, self.low) / step) * step or None
        return stated // step * step if stated else self.grower.highest_bid

    def worst_bid(self, agent):
        """That a run takes from an owner without a rival."""
        if self.selling:
            return Fraction(math.ceil(self.low / (self.step or 1)) * (self.step or 1))
        return Fraction(self.reserve(agent) or TOP)

    def is_valid(self, agent, bid):
        return self.sign * bid <= self.sign * (self.reserve(agent) or self.worst_bid(agent))

    def best_bid(self, offers):
        return min(offers.values(), key=lambda bid: self.sign * bid)

    def unpaid(self, agent):
        """Obliged work is paid if two offers compete for it. A buyer's need not reach the floor for that."""
        competing = [
            bid for bid in self.offers[agent].values() if self.sign * bid <= self.sign * self.worst_bid(agent)
        ]
        return self.model.obliged[agent] if len(competing) < 2 else 0

    def run(self, offers, mechanism=None, **changes):
        agents = []
        for agent, made in enumerate(offers):
            (owner, bid), *rivals = made.items()
            public = {"attributes": {"figure": FIGURES[agent]}, "rivals": dict(rivals)}
            agents.append(mechkit.Agent(f"a{agent}", bid, self.own_reserves[agent], owner, **public))
        options = {
            "precision": 20,
            "agents": [f"a{agent}" for agent in self.priced],
            **self.options,
            **changes,
        }
        return mechkit.run(mechanism or self.tree.mechanism, mechkit.Auction(AGENTS, agents), **options)

    def paid_work(self, offers, owner):
        """By a plain run, which prices nobody."""
        awards = self.run(offers, payments=False, agents=None).awards
        return [
            award.workload - self.unpaid(agent) if award.agent.owner == owner else 0
            for agent, award in enumerate(awards)
        ]

    def check(self):
        """Returns what was really tested."""
        try:
            outcome = self.run(self.offers)
        except mechkit.InputError as error:
            if not any(reason in str(error) for reason in self.reasons_to_refuse()):
                raise
            return Counter(["refused"])
        assert not self.reasons_to_refuse()
        assert bool(outcome.not_truthful) == (FEE in self.model.fees)
        self.check_workloads(outcome)
        payees = self.payees()
        for owner, agents in payees:
            if any(outcome.awards[agent].agent.owner == owner for agent in set(agents) & set(self.priced)):
                self.check_payment(outcome, owner, agents)
        joint = [payee for payee in payees if len(payee[1]) > 1 or payee[0] == "Z"]
        for payee in self.rng.choice(payees), self.rng.choice(joint or payees):
            self.check_lies(*payee)
        self.check_other_oracles(outcome)
        self.check_curve(outcome)
        self.check_saving(outcome)
        self.check_resuming()
        return self.seen + Counter(["selling" if self.selling else "buying"])

    def reasons_to_refuse(self):
        model, reasons = self.model, []
        if model.refusal:
            reasons.append(model.refusal)
        if model.unpriceable:
            reasons.append("has a payment rule of its own")
        if self.options["by_owner"] and (not model.optimal or FEE in model.fees):
            reasons.append("cannot pay by owner")
        if self.options["pay_obliged"] and any(
            self.unpaid(at) and not self.reserve(at) for at in range(AGENTS)
        ):
            reasons.append("--pay-obliged pays at the")
        return reasons

    def payees(self):
        bid_for = {}
        for agent, offers in enumerate(self.offers):
            for owner in offers:
                is_alone = owner is None or not self.options["by_owner"]
                bid_for.setdefault((owner, agent if is_alone else None), []).append(agent)
        return [(owner, agents) for (owner, _), agents in bid_for.items()]

    def payment(self, outcome, owner, agents):
        """With how far it may be off. It is None if the owner holds none of the agents."""
        held = [outcome.awards[agent] for agent in agents if outcome.awards[agent].agent.owner == owner]
        if not held:
            return None, 0
        if outcome.owners is None:
            return held[0].payment, held[0].payment_error
        (award,) = (each for each in outcome.owners if held[0].agent.id in each.agents)
        return award.payment, held[0].payment_error

    def barred(self, offers):
        return [agent for agent in range(AGENTS) if not self.is_valid(agent, self.best_bid(offers[agent]))]

    def jointly_bid_for(self):
        return {agent for _, agents in self.payees() if len(agents) > 1 for agent in agents}

    def seen_bids(self, offers):
        bids = list(map(self.best_bid, offers))
        for agent in self.barred(offers):
            bids[agent] = self.reserve(agent) if agent in self.jointly_bid_for() else self.worst_bid(agent)
        return bids

    def check_workloads(self, outcome):
        assert tuple(award.obliged for award in outcome.awards) == self.model.obliged
        assert [award.agent.bid for award in outcome.awards] == list(map(self.best_bid, self.offers))
        self.seen["barred owners"] += bool(self.jointly_bid_for().intersection(self.barred(self.offers)))
        self.seen["barred rivals"] += self.selling and any(
            not self.is_valid(agent, offers["Z"]) for agent, offers in enumerate(self.offers) if "Z" in offers
        )
        if self.model.workloads:
            wanted = self.model.workloads(self.seen_bids(self.offers))
            for agent in self.barred(self.offers):
                wanted[agent] = self.model.obliged[agent]
            assert list(outcome.workloads.values()) == wanted
            self.seen["modelled"] += 1

    def check_payment(self, outcome, owner, agents):
        """An owner's surplus is the integral along a path that takes its bids to the worst, one after another.

        Between two steps of a domain a workload is not defined, so there the integral only has bounds.
        """
        offers, done = self.offers, self.paid_work(self.offers, owner)
        least = most = sum(offers[agent][owner] * done[agent] for agent in agents)
        for agent in agents:
            bid, end = offers[agent][owner], self.worst_bid(agent)
            if self.sign * bid < self.sign * end:
                areas = [
                    self.sign * each for each in self.integral(offers, owner, agent, *sorted((bid, end)))
                ]
                least, most = least + min(areas), most + max(areas)
                offers = _with_bids(offers, owner, {agent: end})
        if self.step and self.model.optimal:
            least = most = self.by_vcg(owner, agents)
        if any(offers[agent][owner] == TOP and self.paid_work(offers, owner)[agent] for agent in agents):
            least = most = mechkit.UNBOUNDED
        paid, error = self.payment(outcome, owner, agents)
        if self.options["pay_obliged"]:
            held = [agent for agent in agents if outcome.awards[agent].agent.owner == owner]
            paid -= sum(self.unpaid(agent) * (self.reserve(agent) or 0) for agent in held)
        assert error < Fraction(1, 10**4 if self.model.smooth else 10**6)
        assert any(least + fee - error <= paid <= most + fee + error for fee in self.model.fees)
        if any(done[agent] for agent in agents):
            self.seen["winning owners" if len(agents) > 1 else "winners"] += 1
            self.seen.update(divisible=not self.model.whole, continuous=self.model.smooth)
            self.seen.update(highs=bool(self.grower.highest_bid), lows=bool(self.low), steps=bool(self.step))
            self.seen.update(plans="plan_by" in self.options, rivals=any("Z" in each for each in self.offers))
            self.seen.update(builders=self.grower.has_builder)
            self.seen.update(scores=self.grower.is_scored, priors=self.grower.has_priors)
            self.seen.update(operators=self.grower.has_own_operator, rules="payment_rule" in self.options)

    def by_vcg(self, owner, agents):
        """Its bids for its work, and what they save against its worst bids, by runs with no reserve and no rival."""
        done = self.paid_work(self.offers, owner)
        payment = sum(self.offers[agent][owner] * done[agent] for agent in agents)
        worst = {agent: Fraction(self.reserve(agent) or self.worst_bid(agent)) for agent in agents}
        moved = {at: bid for at, bid in worst.items() if self.sign * self.offers[at][owner] < self.sign * bid}
        plain = {name: self.options.get(name) for name in ("seed", "settings", "plan_by")}
        for offers, sign in (_with_bids(self.offers, owner, moved), 1), (self.offers, -1):
            bids = self.seen_bids(offers)
            bidders = [
                mechkit.Agent(at, bids[at], attributes={"figure": FIGURES[at]}) for at in range(AGENTS)
            ]
            solved = mechkit.run(
                self.tree.mechanism, mechkit.Auction(AGENTS, bidders), payments=False, **plain
            )
            payment += sign * sum(each.agent.bid * each.paid_workload for each in solved.awards)
        for agent in (agent for agent in agents if not self.unpaid(agent)):
            own = self.offers[agent][owner]
            for other in self.offers[agent].values():
                if self.sign * own < self.sign * other:
                    payment += self.model.obliged[agent] * (other - own)
        return payment

    def integral(self, offers, owner, agent, low, high):
        """The least and the most that it can be, for a monotone step function. Bisection finds the thresholds."""

        def at(bid):
            return self.paid_work(_with_bids(offers, owner, {agent: bid}), owner)[agent]

        def area(left, before, right, after):
            assert self.sign * (before - after) >= 0, "the workload is not monotone"
            if before == after or right - left == self.step:
                return before * (right - left), after * (right - left)
            if right - left < Fraction(1, 2 * _LARGEST_DENOMINATOR**2):
                threshold = left.limit_denominator(_LARGEST_DENOMINATOR)  # thresholds are simple fractions
                return (before * (threshold - left) + after * (right - threshold),) * 2
            middle = (left + right) / 2
            if self.step:
                middle -= middle % self.step
            level = at(middle)
            return tuple(
                map(operator.add, area(left, before, middle, level), area(middle, level, right, after))
            )

        return area(low, at(low), high, at(high))

    def check_lies(self, owner, agents):
        def utility(offers):
            outcome = self.run(offers, agents=[f"a{agent}" for agent in agents])
            paid, error = self.payment(outcome, owner, agents)
            if paid is None:  # a fee for taking part is no part of the competition
                paid = FEE if FEE in self.model.fees and "rule of its own" in outcome.explain("a0") else 0
            held = [agent for agent in agents if outcome.awards[agent].agent.owner == owner]
            spent = sum(self.offers[agent][owner] * outcome.awards[agent].workload for agent in held)
            return self.sign * (paid - spent), error

        honest, error = utility(self.offers)
        for _ in range(4 if honest != mechkit.UNBOUNDED else 0):
            lie = {agent: self.some_lie(owner, agent) for agent in agents}
            lying, its_error = utility(_with_bids(self.offers, owner, lie))
            assert lying <= honest + error + its_error, f"{owner} gains by the bids {lie}"
            self.seen["lies"] += 1
            self.seen["withdrawals"] += None in lie.values()

    def some_lie(self, owner, agent):
        """None withdraws the offer. That, or a seller's bid beyond its reserve, needs a rival who can step in."""
        has_a_stand_in = any(
            self.is_valid(agent, bid) for name, bid in self.offers[agent].items() if name != owner
        )
        can_be_paid = self.reserve(agent) or not (self.options["pay_obliged"] and self.model.obliged[agent])
        if has_a_stand_in and can_be_paid and self.rng.random() < 0.3:
            return None
        highest = 12 if self.selling or has_a_stand_in else min(self.worst_bid(agent), 12)
        return self.some_bid(self.low, highest, Fraction(1, 2))

    def check_other_oracles(self, outcome):
        """Where bids come in steps, several prices would be truthful. It must still be the same one."""
        if self.step and "plan_by" not in self.options:
            other = self.run(self.offers, oracles=() if self.options["oracles"] else "generic")
            assert (dict(other.payments), other.owners) == (dict(outcome.payments), outcome.owners)

    def check_curve(self, outcome):
        agent = max(range(AGENTS), key=lambda agent: outcome.awards[agent].paid_workload)
        owner, curve, hair = outcome.awards[agent].agent.owner, outcome.curve(f"a{agent}"), Fraction(1, 101)
        for whole in range(self.low + 1, 6):
            bid = whole if self.step else whole + hair  # on no threshold, unless it must be on a step
            if bid % (self.step or bid) == 0:
                work = self.paid_work(_with_bids(self.offers, owner, {agent: bid}), owner)[agent]
                near = [curve(bid - hair), curve(bid + hair)] if self.step else [curve(bid)]
                assert min(near) <= work + self.unpaid(agent) <= max(near)

    def check_saving(self, outcome):
        outcome.save(self.folder / "outcome.json")
        loaded = mechkit.load(self.folder / "outcome.json")
        for name in ("payments", "workloads", "surpluses", "expected_payments"):
            assert dict(getattr(loaded, name)) == dict(getattr(outcome, name))
        assert loaded.auction.problem == AGENTS
        assert (loaded.owners, str(loaded)) == (outcome.owners, str(outcome))

    def check_resuming(self):
        """Unchanged, a run resumes. After a change it is refused, or it is right."""
        store = self.folder / f"checkpoint-{self.seed}"
        assert self.run(self.offers, checkpoint=store) == self.run(self.offers, checkpoint=store)
        changes = [
            {"mechanism": Grower(Random(self.seed), self.selling, reweighed=True).whole().mechanism},
            {"settings": {name: 1 - value for name, value in self.options["settings"].items()}},
            self.rng.choice(
                [{"seed": 100}, {"reserve": self._some_reserve()}, {"agents": None}, {"by_owner": False}]
            ),
        ]
        for change in changes:
            try:
                resumed = self.run(self.offers, checkpoint=store, **change)
            except mechkit.InputError as error:
                if "other thresholds" in str(error):
                    raise AssertionError("only the luck of a spot check noticed the change") from error
                self.seen["checkpoints refused"] += "other input or options" in str(error)
            else:
                assert resumed.awards == self.run(self.offers, **change).awards
                self.seen["checkpoints resumed"] += 1


def _with_bids(offers, owner, bids):
    """The offers, with the owner's bids for some agents changed. None withdraws one."""
    changed = [made | {owner: bids[agent]} if agent in bids else made for agent, made in enumerate(offers)]
    return [{name: bid for name, bid in made.items() if bid is not None} for made in changed]


check_seeds = partial(check_each, Case)


if __name__ == "__main__":
    logging.getLogger("mechkit").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        print(dict(check_seeds(range(*map(int, sys.argv[1:])), scratch)))
