"""Proofs of the random trees of operators. All are monotone by construction, so none may be refuted as not so."""

from random import Random

import pytest

import mechkit
from mechkit_proofs import prove
from tests.meeting.trees import AGENTS, FIGURES, Grower


def verdict_of(seed):
    grower = Grower(Random(seed), selling=seed % 2 == 1)
    tree = grower.whole()
    agents = [mechkit.Agent(str(at), 2, attributes={"figure": FIGURES[at]}) for at in range(AGENTS)]
    settings = {"pick": seed // 2 % 2} if tree.mechanism.settings else {}
    model = tree.model(settings.get("pick", 0))
    if model.refusal:
        return "refused"
    proof = prove(
        tree.mechanism, mechkit.Auction(AGENTS, agents), settings=settings, limit=150, progress=False
    )
    if proof.verdict == "undecided":
        assert any(reason in proof.doubt for reason in ("floats", "continuous", "limit on cases")), seed
    assert proof.verdict != "refuted", seed
    return proof.verdict


@pytest.mark.parametrize("first_seed", [0, 15])
def test_operators_are_followed(first_seed):
    assert [verdict_of(seed) for seed in range(first_seed, first_seed + 15)].count("proved") >= 3
