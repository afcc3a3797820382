"""The paper's first design experiment: how often one run gives a 3 by 9 code of girth 8."""

import argparse

import numpy as np

from ldpcforge.cli.plots.figures import new_figure, save_figure
from ldpcforge.design import Shape
from ldpcforge.design.hierarchical.climbing import weighted_conditions
from ldpcforge.design.hierarchical.engine.conditions import Conditions
from ldpcforge.design.hierarchical.engine.labelling import Labelling
from ldpcforge.design.search.methods.guess import guessing_ranges

LIFTS = (32, 34, 36, 38, 40, 42, 45, 50, 55, 60, 70, 80, 100)
CLIMBS = 2000
MOST_GUESSES, ENOUGH_SUCCESSES = 30_000_000, 200


def climbs(conditions: Conditions, lift: int) -> tuple[int, int]:
    rng, successes = np.random.default_rng(lift), 0
    for _ in range(CLIMBS):
        labelling = Labelling(conditions, (lift,), rng)
        labelling.descend()
        successes += labelling.violated == 0
    return successes, CLIMBS


def guesses(conditions: Conditions, lift: int) -> tuple[int, int]:
    labelling, successes = Labelling(conditions, (lift,), np.random.default_rng(lift)), 0
    ranges = guessing_ranges(conditions.family, lift)
    while successes < ENOUGH_SUCCESSES and labelling.guess(ranges, MOST_GUESSES):
        successes += 1
    return successes, labelling.steps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", default="docs/images/climbing-success.png")
    path = parser.parse_args().plot
    conditions = weighted_conditions(Shape.regular(3, 9).family, 8)
    figure = new_figure(6, 3.6)
    axes = figure.subplots()
    for name, experiment in (("hill climbing", climbs), ("guess and test", guesses)):
        rates = {}
        for lift in reversed(LIFTS):
            successes, runs = experiment(conditions, lift)
            print(f"{name}, lift {lift}: {successes} of {runs} = {successes / runs:.3g}")
            if not successes:
                break
            rates[lift] = successes / runs
        axes.semilogy(list(rates), list(rates.values()), "o-", label=name)
    axes.set(xlabel="lift", ylabel="success rate of one run", title="3 by 9, girth 8")
    axes.grid(alpha=0.3)
    axes.legend()
    save_figure(figure, path)


if __name__ == "__main__":
    main()
