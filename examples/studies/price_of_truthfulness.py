"""How much dearer are the truthful postmen than the algorithms that are not monotone? A lottery counts by its mean.

Give it a table with the columns file, problem and optimum, to use the MCPP files that it names.
Without one, it generates small networks and finds their optima itself.
"""

import argparse
import csv
from pathlib import Path
from statistics import mean

import matplotlib.pyplot as plt

import mechkit

ALGORITHMS = ["mcpp", "mcpp-switch", "mcpp-lottery", "frederickson", "raghavachari-veerasamy"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("optima", nargs="?", type=Path)
parser.add_argument("--plot", default="price_of_truthfulness.png")
arguments = parser.parse_args()

results = {}
if arguments.optima:
    for row in csv.DictReader(arguments.optima.read_text().splitlines()):
        if row["problem"] == "MCPP":
            path = arguments.optima.parent / row["file"]
            results[path.name] = mechkit.compare(
                path, ALGORITHMS, optimum=row["optimum"], payments=False, seed=0
            )
else:
    for seed in range(6):
        network = mechkit.generate.mixed(60, seed)
        results[f"seed {seed}"] = mechkit.compare(network, *ALGORITHMS, "mcpp-exact", payments=False, seed=0)

figure, ax = plt.subplots(figsize=(8, 4), layout="constrained")
print(f"{len(results)} networks\n{'cost / optimum':24} {'mean':>6} {'best':>6} {'worst':>6}")
for name, marker in zip(ALGORITHMS, "oDxs^", strict=True):
    ratios = [float(comparison[name].ratio) for comparison in results.values()]
    print(f"{name:24} {mean(ratios):6.4f} {min(ratios):6.4f} {max(ratios):6.4f}")
    ax.plot(list(results), ratios, marker, fillstyle="none", label=name)
ax.axhline(1, color="0.5", label="optimum")
ax.set(ylabel="cost / optimum", title="The price of truthfulness")
ax.tick_params(axis="x", rotation=90)
figure.legend(loc="outside lower center", ncols=3)
figure.savefig(arguments.plot)

for name in ALGORITHMS[1:]:
    better = [file for file, each in results.items() if each[name].ratio < each["mcpp"].ratio]
    print(f"{name} beats Mixed2 on {len(better)}", *better)

print(f"\n{'where Mixed2 is poor':24}", *ALGORITHMS[:3], sep="  ")
for path in sorted((Path(__file__).parent.parent / "networks" / "hard").glob("*.csv")):
    comparison = mechkit.compare(path, *ALGORITHMS[:3], "mcpp-exact", payments=False, seed=0)
    print(f"{path.stem:24}", *(f"{float(comparison[name].ratio):.4f}" for name in ALGORITHMS[:3]), sep="  ")
