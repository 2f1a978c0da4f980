"""Each study runs at a small size, draws its plot, and shows what the findings page says of it."""

import re
import runpy
import sys

import matplotlib
import pytest

import mechkit
from tests.support import ROOT, SAMPLE

matplotlib.use("Agg")


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    def run(name, *arguments):
        plot = tmp_path / "plot.png"
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments), "--plot", str(plot)])
        names = runpy.run_path(str(ROOT / "examples" / "studies" / f"{name}.py"))
        assert plot.read_bytes().startswith(b"\x89PNG")
        return capsys.readouterr().out, names

    return run


def test_price_of_truthfulness(study):
    printed, _ = study("price_of_truthfulness")
    means = {line.split()[0]: float(line.split()[1]) for line in printed.splitlines()[2:7]}
    assert 1 <= means["frederickson"] <= means["mcpp"] <= 2
    assert 1 <= means["raghavachari-veerasamy"] <= means["mcpp"]
    hard = [list(map(float, line.split()[1:])) for line in printed.partition("is poor")[2].splitlines()[1:]]
    assert len(hard) == 3
    assert [(switch < mixed2, lottery < mixed2) for mixed2, switch, lottery in hard] == [
        (True, True),
        (True, True),
        (False, True),
    ]


def test_price_of_truthfulness_on_a_table_of_optima(study, file):
    file(SAMPLE.read_text(), "village.csv")
    printed, _ = study(
        "price_of_truthfulness", file("file,problem,optimum\nvillage.csv,MCPP,60\n", "optima.csv")
    )
    assert printed.splitlines()[2].split() == ["mcpp", "1.2000", "1.2000", "1.2000"]


def test_frugality(study):
    printed, names = study("frugality", "--edges", 10, "--seeds", 1)
    assert len(re.findall(r"density [\d.]+( +\d+\.\d+){5}\n", printed)) == 9
    assert (
        names["paid"](mechkit.run("mcpp", SAMPLE), 9) == mechkit.run("mcpp", SAMPLE, reserve=9).total_payment
    )


def test_lying(study):
    printed, _ = study("lying", "--edges", 30, "--step", 50)
    ours, paid_as_bid, naive = map(int, re.findall(r"(\d+) of \d+ owners", printed))
    assert ours == 0 < min(paid_as_bid, naive)


def test_collusion(study):
    printed, _ = study("collusion", "--edges", 14, "--step", 40)
    together, alone = map(int, re.search(r"Together they gain (\d+)\. .* at most (\d+)", printed).groups())
    assert alone == 0 < together


def test_virtual_costs(study):
    _, names = study("virtual_costs", "--edges", 40, "--draws", 60)
    plain, informed = names["result"].payments.values()
    saved = plain - informed
    assert saved.mean() > 3 * saved.std() / len(saved) ** 0.5
