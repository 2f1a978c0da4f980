"""What does a buyer save on a tour if it knows the distribution of each street's cost?"""

import argparse

import attrs
import matplotlib.pyplot as plt
from scipy.stats import uniform

import mechkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "network", nargs="?", help="a street network whose bids are lengths; by default a generated one"
)
parser.add_argument("--edges", type=int, default=200)
parser.add_argument("--draws", type=int, default=200)
parser.add_argument("--plot", default="virtual_costs.png")
arguments = parser.parse_args()

town = mechkit.read(arguments.network) if arguments.network else mechkit.generate.streets(arguments.edges)

# A street costs from 1 to 3 for each metre if it is hard to predict, and from 1.9 to 2.1 if it is easy.
priors, streets = {}, []
for number, street in enumerate(town.agents):
    low, high = (10, 30) if number % 2 else (19, 21)
    length = max(street.bid, 1)
    priors[street.id] = uniform(float(length * low / 10), float(length * (high - low) / 10))
    streets.append(attrs.evolve(street, reserve=length * high / 10))  # both mechanisms know the highest cost

result = mechkit.simulate(
    ["gtsp", mechkit.myerson("gtsp", priors)],
    (attrs.evolve(town, agents=streets), priors),
    draws=arguments.draws,
)
plain, informed = result.means.values()
print(result)
print(f"Virtual costs save {1 - informed / plain:.1%} of the payment.")
result.plot()
plt.savefig(arguments.plot)
