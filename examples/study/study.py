#!/usr/bin/env python3
"""The study in section 4 of Mottet and Lam, On Optimization over Tail Distributions.

Draws a sample from F(x) = 1 - exp(-x)/x, estimates intervals, and bounds four tail probabilities
under every shape and every set of constraints. Then does the same for exp(X).
"""

import argparse
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from itertools import combinations
from pathlib import Path
from typing import Any

OBSERVATIONS = 500
THRESHOLD = 1.35
PERCENTILES = (90, 99, 99.9, 99.99)
HIGHEST_ORDER = 5

# By the paper's index j: J1 picks moments, and J2 derivatives of F.
MOMENTS = {0: "P(x >= a)", 1: "E[x - a]", 2: "E[(x - a)^2]", 3: "E[(x - a)^3]", 4: "E[(x - a)^4]"}
DERIVATIVES = {1: "f(a)", 2: "f'(a)", 3: "f''(a)"}

Answer = dict[str, Any]


def quantile(survival: float) -> float:
    """Solves exp(-x)/x = survival, by Newton's method on its logarithm."""
    x = 0.5
    for _ in range(20):
        x -= (x + math.log(x * survival)) / (1 + 1 / x)
    return x


def true_probability(percentile: float) -> float:
    return (100 - percentile) / 100


def subsets(indices: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(indices) + 1):
        yield from combinations(indices, size)


@dataclass(frozen=True)
class Model:
    order: int
    moments: tuple[int, ...]
    derivatives: tuple[int, ...]

    def quantities(self) -> list[str]:
        return [MOMENTS[j] for j in self.moments] + [DERIVATIVES[j] for j in self.derivatives]


def all_models(highest_order: int) -> list[Model]:
    return [
        Model(order, moments, derivatives)
        for order in range(highest_order + 1)
        for moments in subsets(list(MOMENTS))
        for derivatives in subsets([j for j in DERIVATIVES if j <= order])
    ]


class Study:
    """The sample and the true quantiles under one increasing transformation."""

    def __init__(self, tailgen: str, folder: Path, sample: list[float],
                 transform: Callable[[float], float]) -> None:
        self.tailgen = tailgen
        self.folder = folder
        self.threshold = transform(THRESHOLD)
        self.cuts = [transform(quantile(true_probability(p))) for p in PERCENTILES]
        self.write_column("sample.csv", "x", [transform(x) for x in sample])
        self.write_column("cuts.csv", "q", self.cuts)
        self.constraints = self.calibrate()

    def write_column(self, file: str, name: str, values: list[float]) -> None:
        (self.folder / file).write_text("".join(f"{cell}\n" for cell in [name, *values]))

    def problem(self, order: int, constraints: list[str]) -> str:
        return "\n".join([
            f"const a = {self.threshold:.4g}",
            f"param q = {self.cuts[0]}",
            "tail x >= a",
            f"shape monotone {order}",
            "maximize P(x >= q)",
            *constraints,
            "",
        ])

    def run(self, problem: str, *options: str) -> subprocess.CompletedProcess[str]:
        with tempfile.NamedTemporaryFile("w", dir=self.folder, suffix=".tail") as file:
            file.write(problem)
            file.flush()
            done = subprocess.run([self.tailgen, "solve", file.name, "--json", *options],
                                  cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1, 3):
            sys.exit(f"tailgen failed on\n{problem}{done.stderr}")
        return done

    def calibrate(self) -> dict[str, str]:
        """All the intervals hold jointly, so the best subset may be chosen after the fact."""
        quantities = [*MOMENTS.values(), *DERIVATIVES.values()]
        lines = [f"row{i}: {quantity} from data" for i, quantity in enumerate(quantities)]
        done = self.run(self.problem(HIGHEST_ORDER, lines), "--data", "sample.csv", "--no-proof")
        params = json.loads(done.stdout)["params"]
        constraints = {
            quantity: f"{params[f'row{i}_lo']} <= {quantity} <= {params[f'row{i}_hi']}"
            for i, quantity in enumerate(quantities)
        }
        print(f"Joint 95% intervals, with a = {self.threshold:.4g}:\n")
        for constraint in constraints.values():
            print(f"    {constraint}")
        print()
        for line in done.stderr.splitlines():
            if "warning: " in line:
                print(f"- Warning: {line.partition('warning: ')[2]}")
        return constraints

    def text(self, model: Model) -> str:
        return self.problem(model.order, [self.constraints[q] for q in model.quantities()])

    def solve(self, model: Model) -> list[Answer]:
        """One answer for each percentile."""
        done = self.run(self.text(model), "--batch", "cuts.csv", "--no-proof", "--jobs", "1")
        answers: list[Answer] = [json.loads(line) for line in done.stdout.splitlines()]
        for cut, answer in zip(self.cuts, answers, strict=True):
            if answer["status"] == "inexact":
                print(f"inexact at q={cut}:\n{self.text(model)}", file=sys.stderr)
        return answers

    def is_proved(self, model: Model, cut: float) -> bool:
        return bool(json.loads(self.run(self.text(model), f"q={cut}").stdout)["proved"])


def best_model(bounds: dict[Model, float]) -> Model:
    """The fewest constraints that give the least bound, within the solver's tolerance."""
    least = min(bounds.values())
    ties = [model for model, bound in bounds.items() if bound <= least * (1 + 1e-8)]
    return min(ties, key=lambda model: len(model.quantities()))


def braces(indices: tuple[int, ...]) -> str:
    return "{" + ", ".join(map(str, indices)) + "}"


def print_table(study: Study, answers: dict[Model, list[Answer]]) -> None:
    print("\n| p     | D | J1              | J2        | bound     | truth  | relative error | proved |")
    print("|-------|---|-----------------|-----------|-----------|--------|----------------|--------|")
    for index, percentile in enumerate(PERCENTILES):
        truth = true_probability(percentile)
        for order in sorted({model.order for model in answers}):
            bounds = {
                model: row[index]["bound"]
                for model, row in answers.items()
                if model.order == order and row[index]["status"] == "optimal"
            }
            best = best_model(bounds)
            proved = "yes" if study.is_proved(best, study.cuts[index]) else "no"
            print(f"| {percentile:<5} | {order} | {braces(best.moments):<15} "
                  f"| {braces(best.derivatives):<9} | {round_up(bounds[best]):.3e} | {truth:<6.4g} "
                  f"| {bounds[best] / truth - 1:<14.3f} | {proved:<6} |")


def round_up(bound: float) -> float:
    """To the four digits that the table shows, on the safe side."""
    return float(Context(prec=4, rounding=ROUND_CEILING).create_decimal(bound))


def report(study: Study, models: list[Model]) -> bool:
    """Returns whether every solve was decided."""
    start = time.monotonic()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        answers = dict(zip(models, pool.map(study.solve, models)))
    seconds = time.monotonic() - start
    print_table(study, answers)
    statuses = Counter(answer["status"] for row in answers.values() for answer in row)
    counts = (f"{statuses[s]} {s}" for s in ("optimal", "infeasible", "unbounded", "inexact"))
    print(f"\n{statuses.total()} problems in {seconds:.1f} s: {', '.join(counts)}.\n")
    return statuses["inexact"] == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tailgen", default="tailgen", help="the program to run")
    parser.add_argument("--seed", type=int, default=1, help="of the sample")
    parser.add_argument("--highest-order", type=int, default=HIGHEST_ORDER,
                        choices=range(HIGHEST_ORDER + 1), help="the last D to try")
    options = parser.parse_args()
    tailgen = shutil.which(options.tailgen)
    if not tailgen:
        parser.error(f"cannot find {options.tailgen}; give its path with --tailgen")
    source = random.Random(options.seed)
    sample = [quantile(1 - source.random()) for _ in range(OBSERVATIONS)]
    transforms: dict[str, Callable[[float], float]] = {"X": lambda x: x, "exp(X)": math.exp}
    decided = True
    for name, transform in transforms.items():
        print(f"## {name}\n")
        with tempfile.TemporaryDirectory() as folder:
            study = Study(os.path.abspath(tailgen), Path(folder), sample, transform)
            decided &= report(study, all_models(options.highest_order))
    print("exp(X) has no finite mean, so its moment intervals are wrong, and a bound that uses them\n"
          "may lie below the truth. A proof is about the intervals, not the data.")
    return 0 if decided else 3


if __name__ == "__main__":
    sys.exit(main())
