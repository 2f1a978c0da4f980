"""One random mechanism under random options, checked against its model and against plain runs.

python -m tests.meeting.cases FIRST LAST    runs a range of seeds. Each new feature adds its options here.
"""

import logging
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import mechkit
from tests.meeting.trees import AGENTS, FEE, FIGURES, Grower

TOP = 256
"""Above every threshold."""
_LARGEST_DENOMINATOR = 48


class Case:
    def __init__(self, seed, folder):
        self.seed, self.folder = seed, Path(folder)
        self.rng = rng = Random(f"options {seed}")
        self.selling = bool(seed % 2)
        self.sign = -1 if self.selling else 1
        self.grower = Grower(Random(seed), self.selling)
        self.tree = self.grower.whole()
        self.bids = [Fraction(rng.randint(0, 6)) for _ in range(AGENTS)]
        self.options = {"seed": rng.randrange(100), "jobs": 1, "progress": False}
        pick = rng.randint(0, 1) if self.tree.mechanism.settings else 0
        self.model = self.tree.model(pick)
        self.options["by_owner"] = rng.random() < (0.5 if self.tree.model(0).optimal else 0.1)
        self.options["pay_obliged"] = rng.random() < 0.3
        self.options["reserve"] = rng.choice([None, self._some_reserve()])
        self.own_reserves = [self._some_reserve() if rng.random() < 0.15 else None for _ in range(AGENTS)]
        self.owners = [
            rng.choice("XY") if self.options["by_owner"] and agent else None for agent in range(AGENTS)
        ]
        self.options["settings"] = {"pick": pick} if self.tree.mechanism.settings else {}
        self.options["oracles"] = rng.choice([(), (), (), "generic", "search"])
        if self.model.smooth:
            self.options["oracles"] = ()  # it has no thresholds to find
        self.priced = sorted(rng.sample(range(AGENTS), rng.choice([AGENTS, AGENTS, 2])))
        self.seen = Counter()
        self._add_a_plan_and_rivals(Random(f"tender {seed}"))

    def _add_a_plan_and_rivals(self, rng):
        """A rival bids no better than the agent, and within the reserve."""
        if self.model.planned and rng.random() < 0.8:
            self.model = self.model.planned
            self.options |= {"plan_by": "figure", "oracles": (), "by_owner": self.model.optimal}
            self.owners = [rng.choice("XY") if self.model.optimal else None for _ in range(AGENTS)]
        self.rivals = [None] * AGENTS
        for agent in range(AGENTS) if rng.random() < 0.3 else ():
            if rng.random() < 0.6 and not self.is_below_floor(agent):
                low, high = sorted((self.bids[agent], min(self.worst_bid(agent), 9)))
                self.rivals[agent] = rng.randint(int(low), int(high))
                self.owners[agent] = self.owners[agent] or f"Only {agent}"

    def _some_reserve(self):
        return self.rng.randint(1, 3) if self.selling else self.rng.randint(6, 10)

    def reserve(self, agent):
        return self.own_reserves[agent] or self.options["reserve"] or self.grower.highest_bid

    def worst_bid(self, agent):
        return Fraction(self.reserve(agent) or (0 if self.selling else TOP))

    def run(self, bids, mechanism=None, **changes):
        agents = [
            mechkit.Agent(
                f"a{agent}",
                bids[agent],
                self.own_reserves[agent],
                self.owners[agent],
                attributes={"figure": FIGURES[agent]},
                rivals={} if self.rivals[agent] is None else {"Z": self.rivals[agent]},
            )
            for agent in range(AGENTS)
        ]
        auction = mechkit.Auction(AGENTS, agents)
        options = {
            "precision": 20,
            "agents": [f"a{agent}" for agent in self.priced],
            **self.options,
            **changes,
        }
        return mechkit.run(mechanism or self.tree.mechanism, auction, **options)

    def paid_work(self, bids):
        """By a plain run, which prices nobody."""
        outcome = self.run(bids, payments=False, agents=None, by_owner=False)
        return [self.work(award) - self.unpaid(agent) for agent, award in enumerate(outcome.awards)]

    def work(self, award):
        return 0 if award.agent.owner == "Z" else award.workload

    def unpaid(self, agent):
        return self.model.obliged[agent] if self.rivals[agent] is None else 0

    def check(self):
        """Returns what was really tested."""
        try:
            outcome = self.run(self.bids)
        except mechkit.InputError as error:
            if not any(reason in str(error) for reason in self.reasons_to_refuse()):
                raise
            return Counter(["refused"])
        assert not self.reasons_to_refuse()
        self.check_workloads(outcome)
        for agents in self.payees():
            self.check_payment(outcome, agents)
        self.check_lies(outcome, self.rng.choice(self.payees()))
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
        if any(self.is_below_floor(agent) for held in self.holdings() if len(held) > 1 for agent in held):
            reasons.append("is below its floor")
        if self.options["pay_obliged"] and any(
            self.unpaid(at) and not self.reserve(at) for at in range(AGENTS)
        ):
            reasons.append("--pay-obliged pays at the")
        return reasons

    def is_below_floor(self, agent):
        return self.selling and self.bids[agent] < self.worst_bid(agent)

    def holdings(self):
        held = {}
        for agent, owner in enumerate(self.owners):
            held.setdefault(owner or agent, []).append(agent)
        return list(held.values())

    def payees(self):
        return [agents for agents in self.holdings() if set(agents) & set(self.priced)]

    def payment(self, outcome, agents):
        """With how far it may be off."""
        won = [agent for agent in agents if outcome.awards[agent].agent.owner != "Z"]
        if not won:
            return None, 0
        if outcome.owners is None:
            return outcome.awards[won[0]].payment, outcome.awards[won[0]].payment_error
        (owner,) = (each for each in outcome.owners if f"a{won[0]}" in each.agents)
        return owner.payment, outcome.awards[won[0]].payment_error

    def check_workloads(self, outcome):
        assert tuple(award.obliged for award in outcome.awards) == self.model.obliged
        if self.model.workloads:
            out = [agent for agent in range(AGENTS) if self.is_below_floor(agent)]
            wanted = self.model.workloads([0 if agent in out else bid for agent, bid in enumerate(self.bids)])
            for agent in out:
                wanted[agent] = self.model.obliged[agent]
            assert list(outcome.workloads.values()) == wanted
            self.seen["modelled"] += 1

    def check_payment(self, outcome, agents):
        """An owner's surplus is the integral along a path that takes its bids to their reserves, one after another."""
        bids, done = list(self.bids), self.paid_work(self.bids)
        wanted = sum(bids[agent] * done[agent] for agent in agents)
        for agent in (agent for agent in agents if not self.is_below_floor(agent)):
            end = self.worst_bid(agent) if self.rivals[agent] is None else Fraction(self.rivals[agent])
            wanted += self.sign * self.integral(bids, agent, *sorted((bids[agent], end)))
            bids[agent] = end
        if any(bids[agent] == TOP and self.paid_work(bids)[agent] for agent in agents):
            wanted = mechkit.UNBOUNDED
        if self.options["pay_obliged"]:
            wanted += sum(self.unpaid(agent) * (self.reserve(agent) or 0) for agent in agents)
        paid, error = self.payment(outcome, agents)
        assert error < Fraction(1, 10**4 if self.model.smooth else 10**6)
        assert any(paid == wanted + fee or abs(paid - wanted - fee) <= error for fee in self.model.fees)
        if any(done[agent] for agent in agents):
            self.seen["winning owners" if len(agents) > 1 else "winners"] += 1
            self.seen.update(divisible=not self.model.whole, continuous=self.model.smooth)
            self.seen.update(domains=bool(self.grower.highest_bid), plans="plan_by" in self.options)
            self.seen.update(rivals=any(self.rivals), scores=self.grower.is_scored)

    def integral(self, bids, agent, low, high):
        """Of a monotone step function, whose thresholds are simple fractions: bisection finds them."""

        def at(bid):
            return self.paid_work([*bids[:agent], bid, *bids[agent + 1 :]])[agent]

        def area(left, before, right, after):
            assert self.sign * (before - after) >= 0, "the workload is not monotone"
            if before == after:
                return before * (right - left)
            if right - left < Fraction(1, 2 * _LARGEST_DENOMINATOR**2):
                threshold = left.limit_denominator(_LARGEST_DENOMINATOR)
                return before * (threshold - left) + after * (right - threshold)
            middle = (left + right) / 2
            level = at(middle)
            return area(left, before, middle, level) + area(middle, level, right, after)

        return area(low, at(low), high, at(high))

    def check_lies(self, truthful, agents):
        def utility(outcome):
            paid, error = self.payment(outcome, agents)
            if paid is None:
                paid = max(self.model.fees)  # a fee for taking part is no part of the competition
            spent = sum(self.bids[agent] * self.work(outcome.awards[agent]) for agent in agents)
            return self.sign * (paid - spent), error

        honest, error = utility(truthful)
        for _ in range(6 if honest != mechkit.UNBOUNDED else 0):
            lie = list(self.bids)
            for agent in agents:
                lowest = self.worst_bid(agent) if self.selling and len(agents) > 1 else 0
                highest = 10 if self.selling else min(self.worst_bid(agent), 10)
                lie[agent] = Fraction(self.rng.randint(int(2 * lowest), int(2 * highest)), 2)
            lying, its_error = utility(self.run(lie, agents=[f"a{agent}" for agent in agents]))
            assert lying <= honest + error + its_error, f"the bids {lie} gain"
            self.seen["lies"] += 1

    def check_curve(self, outcome):
        agent = max(range(AGENTS), key=lambda agent: outcome.awards[agent].paid_workload)
        curve = outcome.curve(f"a{agent}")
        for whole in range(6):
            bid = whole + Fraction(1, 101)  # on no threshold
            work = self.paid_work([*self.bids[:agent], bid, *self.bids[agent + 1 :]])[agent]
            assert curve(bid) == work + self.unpaid(agent)

    def check_saving(self, outcome):
        outcome.save(self.folder / "outcome.json")
        loaded = mechkit.load(self.folder / "outcome.json")
        for name in ("payments", "workloads", "surpluses", "expected_payments"):
            assert dict(getattr(loaded, name)) == dict(getattr(outcome, name))
        assert (loaded.owners, str(loaded)) == (outcome.owners, str(outcome))

    def check_resuming(self):
        """Unchanged, a run resumes. After a change it is refused, or it is right."""
        store = self.folder / f"checkpoint-{self.seed}"
        assert self.run(self.bids, checkpoint=store) == self.run(self.bids, checkpoint=store)
        changes = [
            {"mechanism": Grower(Random(self.seed), self.selling, reweighed=True).whole().mechanism},
            {"settings": {name: 1 - value for name, value in self.options["settings"].items()}},
            self.rng.choice(
                [{"seed": 100}, {"reserve": self._some_reserve()}, {"agents": None}, {"by_owner": False}]
            ),
        ]
        for change in changes:
            try:
                resumed = self.run(self.bids, checkpoint=store, **change)
            except mechkit.InputError as error:
                if "other thresholds" in str(error):
                    raise AssertionError("only the luck of a spot check noticed the change") from error
                self.seen["checkpoints refused"] += "other input or options" in str(error)
            else:
                assert resumed.awards == self.run(self.bids, **change).awards
                self.seen["checkpoints resumed"] += 1


def check_seeds(seeds, folder):
    seen = Counter()
    for seed in seeds:
        try:
            seen += Case(seed, folder).check()
        except Exception as error:
            error.add_note(f"the case with the seed {seed}")
            raise
    return seen


if __name__ == "__main__":
    logging.getLogger("mechkit").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        print(dict(check_seeds(range(*map(int, sys.argv[1:])), scratch)))
