"""Random trees of operators, each with a model that says what it should do. The models share no code with mechkit."""

from collections.abc import Callable
from fractions import Fraction
from random import Random

import attrs

import mechkit
from mechkit_greedy import clock, greedy

AGENTS = 5
FEE = 1
FIGURES = [3, 1, 4, 0, 5]
HIGHEST_RESERVE = 10


@attrs.frozen
class Model:
    """`workloads` is a function of the bids, unless lots are drawn. A draw adds one of the `fees` to a payment."""

    workloads: Callable | None
    obliged: tuple = (0,) * AGENTS
    optimal: bool = False
    stable: bool = True
    fees: frozenset = frozenset({0})
    refusal: str = ""
    unpriceable: bool = False
    whole: bool = True
    smooth: bool = False
    planned: "Model | None" = None
    """What it becomes with `plan_by`, unless that is refused."""


@attrs.frozen
class Tree:
    """`model` takes the value of the setting `pick`."""

    mechanism: mechkit.Mechanism
    model: Callable[[int], Model]


def with_a_fee(claim):
    """Truthful, as is any constant added to the threshold payment. It says otherwise, to show who passes that on."""
    end = claim.reserve if claim.runner_up is None else claim.runner_up
    if claim.selling:
        area = -claim.curve.area(end or 0, claim.bid, claim.obliged)
    else:
        area = claim.curve.area(claim.bid, mechkit.UNBOUNDED if end is None else end, claim.obliged)
    return claim.bid * claim.paid_workload + area + FEE


with_a_fee.not_truthful = lambda stage: "it has a fee"


class Most(mechkit.Operator):
    """An operator as a plugin would write it, priced by running it again."""

    def combine(self, problem, bids, run):
        return [max(each) for each in zip(*map(run, self.parts), strict=True)]


class MostByCurves(Most):
    def curve(self, curves):
        for _, high, workloads in curves.segments(self.parts):
            yield high, max(workloads)


def virtual(sample, bid, selling):
    """The ironed virtual value or cost within a sample's range, by the min-max formula of isotonic regression."""
    sample, count = sorted(sample), len(sample)
    if selling:
        totals = [-sample[min(at, count - 1)] * (count - at) for at in range(count + 1)]
        below = [at for at, atom in enumerate(sample) if atom <= bid]
        if not below:
            return -1
        at, beyond = below[-1], max(0, bid - sample[-1])
    else:
        totals = [sample[max(at - 1, 0)] * at for at in range(count + 1)]
        at, beyond = next(at for at, atom in enumerate(sample) if atom >= bid), min(0, bid - sample[0])
    slopes = (
        min(Fraction(totals[end] - totals[start], end - start) for end in range(at + 1, count + 1))
        for start in range(at + 1)
    )
    return max(slopes) + beyond


class Grower:
    """With `reweighed`, it grows the same tree under the same names, but with other weights."""

    def __init__(self, rng, selling, reweighed=False):
        self.rng, self.selling, self.reweighed = rng, selling, reweighed
        self.sign = -1 if selling else 1
        self.kinds = Random(str(rng.getstate()))
        self.highest_bid = 12 if not selling and self.kinds.random() < 0.2 else None
        domains = Random(f"domain {rng.getstate()}")
        self.lowest_bid = domains.choice([0, 0, 0, 1, 2, 2])
        self.step = domains.choice([None] * 7 + [1, 1, 2])
        self.own_operators, self.has_own_operator = Random(f"own {rng.getstate()}"), False
        self.builders, self.has_builder = Random(f"builders {rng.getstate()}"), False
        self.leaves_know_the_side = rng.random() < 0.5
        self.names = (f"part-{number}" for number in range(10**6))

    def whole(self):
        tree = self.grow(self.rng.randint(1, 3), optimal=self.rng.random() < 0.4)
        operator = None
        if not (self.highest_bid or self.step):  # the one would bind the scores too, and the other is refused
            operator = self.kinds.choices([None, self.scored, self.believed], [6, 2, 2])[0]
        self.is_scored, self.has_priors = operator == self.scored, operator == self.believed
        if operator:
            tree = operator(tree)
        if self.selling and not self.leaves_know_the_side:
            return Tree(mechkit.compose(tree.mechanism, name="whole", selling=True), tree.model)
        return tree

    def grow(self, depth, optimal=False):
        """An `optimal` tree is so as declared, but a variant may still make it otherwise."""
        if not depth:
            return self.leaf(optimal)
        kinds = [self.added, self.switched, self.drawn, self.nested, self.varied, self.varied]
        return self.rng.choice(kinds if optimal else [*kinds, self.followed, self.followed])(
            depth - 1, optimal
        )

    def leaf(self, optimal):
        rng, sign = self.rng, self.sign
        kind = rng.choice(
            ["best", "best", "sampled"] if optimal else ["best", "sampled", "traced", "floats", "posted"]
        )
        among, times = rng.sample(range(AGENTS), rng.randint(2, AGENTS)), rng.randint(1, 2)
        work = self.kinds.choices(["whole", "divisible", "continuous"], [20, 3, 2])[0]
        if self.step and work == "continuous":
            work = "divisible"
        if work != "whole":
            times /= Fraction(2)
        count = rng.randint(1, min(2, len(among) - 1))
        rates = [rng.randint(1, 3) if kind in ("traced", "floats") else 1 for _ in range(AGENTS)]
        prices = [rng.randint(1, 7) for _ in range(AGENTS)]
        obliged = tuple(int(rng.random() < 0.12) for _ in range(AGENTS))

        if (
            kind == "traced"
            and (self.leaves_know_the_side or not self.selling)
            and self.builders.random() < 0.5
        ):
            return self.built(count, rates)

        def workloads(bids, among=among):
            if kind == "posted":
                won = [agent for agent in among if sign * bids[agent] <= sign * prices[agent]]
            else:
                seen = [float(bid) for bid in bids] if kind == "floats" else bids
                won = sorted(among, key=lambda agent: sign * rates[agent] * seen[agent])[:count]
            return [obliged[agent] + (times if agent in won else 0) for agent in range(AGENTS)]

        def plain(problem, bids):
            return workloads(bids)

        def sampling(problem, bids, rng):
            return workloads(bids, rng.sample(range(AGENTS), count + 1))

        is_optimal, fee = kind in ("best", "sampled"), FEE if rng.random() < 0.06 else 0
        says_so_as_a_whole = is_optimal and self.kinds.random() < 0.3
        stage = mechkit.first_stage(
            sampling if kind == "sampled" else plain,
            name=next(self.names),
            minimises_cost=is_optimal and not says_so_as_a_whole,
            max_workload=3,
            divisible=work == "divisible",
            continuous=work == "continuous",
            domain=mechkit.Domain(self.lowest_bid, self.highest_bid, self.step),
            obliged=lambda problem: obliged,
        )
        own_rule = {"payment_rule": with_a_fee} if fee else {}
        selling = self.selling and self.leaves_know_the_side
        mechanism = mechkit.compose(stage, selling=selling, minimises_cost=says_so_as_a_whole, **own_rule)
        model = Model(None if kind == "sampled" else workloads, obliged, is_optimal, fees=frozenset({fee}))
        model = attrs.evolve(model, whole=work == "whole", smooth=work == "continuous")
        return Tree(mechanism, lambda pick: model)

    def built(self, count, rates):
        """The best few by their weighted bids, whether by taking the best or by dropping the worst."""
        self.has_builder = True
        builder, steps = self.builders.choice([(greedy, count), (clock, AGENTS - count)])
        mechanism = builder(
            lambda problem: steps,
            lambda problem, left, agent: Fraction(min(left, 1), rates[agent]),
            lambda problem, left, agent: left - 1,
            name=next(self.names),
            selling=self.selling,
            domain=mechkit.Domain(self.lowest_bid, self.highest_bid, self.step),
        )

        def workloads(bids):
            won = sorted(range(AGENTS), key=lambda agent: self.sign * rates[agent] * bids[agent])[:count]
            return [int(agent in won) for agent in range(AGENTS)]

        return Tree(mechanism, lambda pick: Model(workloads, stable=False))

    def pair(self, depth, optimal):
        return self.grow(depth, optimal), self.grow(self.rng.randint(0, depth), optimal)

    def added(self, depth, optimal):
        one, other = self.pair(depth, optimal)
        weights = (1, 2) if (self.rng.random() < 0.5) == self.reweighed else (2, 1)

        def add(left, right):
            return [weights[0] * a + weights[1] * b for a, b in zip(left, right, strict=True)]

        def model(pick):
            a, b = one.model(pick), other.model(pick)
            workloads = (
                a.workloads and b.workloads and (lambda bids: add(a.workloads(bids), b.workloads(bids)))
            )
            return _without_fees(_of_both(a, b, workloads, tuple(add(a.obliged, b.obliged))))

        if not optimal and self.own_operators.random() < 0.4:
            return self.greater(one, other)
        terms = list(zip((one.mechanism, other.mechanism), weights, strict=True))
        return Tree(mechkit.sum_of(terms, name=next(self.names)), model)

    def greater(self, one, other):
        self.has_own_operator = True
        operator = self.own_operators.choice([Most, MostByCurves])([one.mechanism, other.mechanism])

        def model(pick):
            a, b = one.model(pick), other.model(pick)

            def most(bids):
                return list(map(max, a.workloads(bids), b.workloads(bids)))

            made = _of_both(a, b, a.workloads and b.workloads and most, (0,) * AGENTS)
            return _without_fees(attrs.evolve(made, optimal=False, stable=False))

        return Tree(mechkit.compose(operator, name=next(self.names)), model)

    def switched(self, depth, optimal):
        one, other = self.pair(depth, optimal=True)
        has_score = not optimal and self.rng.random() < 0.3
        score = {one.mechanism: -2 * self.sign, other.mechanism: 2 * self.sign} if has_score else None

        def model(pick):
            a, b = one.model(pick), other.model(pick)

            def better(bids):
                both = a.workloads(bids), b.workloads(bids)
                return min(
                    both, key=lambda each: self.sign * sum(x * y for x, y in zip(bids, each, strict=True))
                )

            made = _without_fees(_of_both(a, b, a.workloads and b.workloads and better))
            if not made.optimal:
                return attrs.evolve(made, refusal=made.refusal or "does not declare minimises_cost")
            return attrs.evolve(made, optimal=not has_score)

        return Tree(mechkit.switch(one.mechanism, other.mechanism, score, name=next(self.names)), model)

    def drawn(self, depth, optimal):
        one, other = self.pair(depth, optimal)
        if self.kinds.random() < 0.2:
            one = self.with_a_fee(one)
        chance = Fraction(4 if self.reweighed else 1, 5)
        lottery = mechkit.lottery({one.mechanism: chance, other.mechanism: 1 - chance}, name=next(self.names))
        return Tree(lottery, lambda pick: _of_both(one.model(pick), other.model(pick), None))

    def with_a_fee(self, inner):
        mechanism = mechkit.compose(inner.mechanism, name=next(self.names), payment_rule=with_a_fee)
        return Tree(
            mechanism, lambda pick: attrs.evolve(inner.model(pick), fees=frozenset({FEE}), unpriceable=False)
        )

    def nested(self, depth, optimal):
        inner = self.grow(depth, optimal)
        return Tree(mechkit.compose(inner.mechanism, name=next(self.names)), inner.model)

    def varied(self, depth, optimal):
        """The setting exchanges one tree for another, which may be optimal or not."""
        usual, other = self.grow(depth, optimal), self.leaf(self.rng.random() < 0.2)

        def variant(own, problem, pick=0):
            return other.mechanism if pick else own

        mechanism = mechkit.compose(usual.mechanism, name=next(self.names), variant=variant)

        def model(pick):
            return (other if pick else usual).model(pick)

        return Tree(mechanism, model)

    def scored(self, inner):
        """Each bid is shifted, and then has a flat piece."""
        shifts = [self.kinds.randint(0, 2) for _ in range(AGENTS)]
        scores = [
            mechkit.Score([(0, shift), (2, shift + 2), (4, shift + 2), (5, shift + 4)]) for shift in shifts
        ]

        def model(pick):
            before = inner.model(pick)

            def workloads(bids):
                # A buyer's 0 stays 0.
                pairs = [
                    (bid, shift * (bid > 0 or self.sign > 0)) for bid, shift in zip(bids, shifts, strict=True)
                ]
                return before.workloads([shift + min(bid, 2) + 2 * max(0, bid - 4) for bid, shift in pairs])

            return _without_fees(
                attrs.evolve(before, workloads=before.workloads and workloads, optimal=False, planned=None)
            )

        return Tree(mechkit.scored(inner.mechanism, scores), model)

    def believed(self, inner):
        """Myerson's auction, with a sample for each agent. A seller's reaches up to every reserve."""
        top = [] if self.selling else [HIGHEST_RESERVE]
        samples = [[self.kinds.randint(0, 6) for _ in range(3 - len(top))] + top for _ in range(AGENTS)]

        def model(pick):
            before = inner.model(pick)

            def workloads(bids):
                scores = [
                    virtual(sample, bid, self.selling) for sample, bid in zip(samples, bids, strict=True)
                ]
                done = before.workloads([max(score, self.lowest_bid) for score in scores])
                return [before.obliged[at] if scores[at] < 0 else done[at] for at in range(AGENTS)]

            return _without_fees(
                attrs.evolve(before, workloads=before.workloads and workloads, optimal=False, planned=None)
            )

        return Tree(mechkit.myerson(inner.mechanism, samples), model)

    def followed(self, depth, optimal):
        """A second stage adds the best of the agents that are idle after the first."""
        first, sign = self.grow(depth), self.sign
        if not all(first.model(pick).stable and first.model(pick).whole for pick in (0, 1)):
            return first

        def idle(workloads):
            return [agent for agent, workload in enumerate(workloads) if not workload]

        def best(candidates, bids):
            return sorted(candidates, key=lambda agent: sign * bids[agent])[:1]

        def model(pick):
            before = first.model(pick)

            def workloads(bids, figures=None):
                done = before.workloads(figures or bids)
                return [work + (agent in best(idle(done), bids)) for agent, work in enumerate(done)]

            after = attrs.evolve(
                before, workloads=before.workloads and workloads, optimal=False, stable=False
            )
            on_figures = before.workloads and (lambda bids: workloads(bids, FIGURES))
            planned = attrs.evolve(after, workloads=on_figures, optimal=is_optimal)
            return attrs.evolve(_without_fees(after), planned=_without_fees(planned))

        link = mechkit.create_instance(lambda problem, solution: idle(solution.workloads))
        is_optimal = self.rng.random() < 0.5
        second = mechkit.second_stage(best, name=next(self.names), minimises_cost=is_optimal)
        return Tree(mechkit.compose(first.mechanism, link, second, name=next(self.names)), model)


def _of_both(a, b, workloads, obliged=None):
    return Model(
        workloads,
        obliged or tuple(map(min, a.obliged, b.obliged)),
        a.optimal and b.optimal,
        a.stable and b.stable,
        a.fees | b.fees,
        a.refusal or b.refusal,
        a.unpriceable or b.unpriceable,
        a.whole and b.whole,
        a.smooth or b.smooth,
    )


def _without_fees(model):
    """A part's own payment rule says nothing of the whole's curve."""
    return attrs.evolve(model, unpriceable=model.unpriceable or FEE in model.fees)
