"""Derives random consequences and twins from random differential systems, and holds the verdicts against a peer's."""

from __future__ import annotations

import argparse
import collections
import json
import random
import sys
from collections.abc import Iterator

import sympy as sp

from oracle import Fault
from peer import Peer, Problem
from server import Server

SECONDS = 10


def polynomial(rng: random.Random, names: str, terms: int) -> sp.Expr:
    jets = sp.symbols(names, seq=True)
    return sum(
        rng.choice([-3, -2, -1, 1, 2, 3]) * sp.Mul(*rng.choices(jets, k=rng.randint(0, 2))) for _ in range(terms)
    )


def total_derivative(e: sp.Expr, variable: str) -> sp.Expr:
    def raised(jet: sp.Symbol) -> sp.Symbol:
        name, _, by = jet.name.partition("_")
        return sp.Symbol(f"{name}_{''.join(sorted(by + variable))}")

    return sum(e.diff(jet) * raised(jet) for jet in sorted(e.free_symbols, key=str))


def system(rng: random.Random) -> tuple[str, str, list[sp.Expr]]:
    """The functions, their variables and the premises."""
    u, v, u_t, v_t, u_x, u_xx, v_x = sp.symbols("u v u_t v_t u_x u_xx v_x")
    return rng.choice(
        [
            ("uv", "t", [u_t - polynomial(rng, "u v", 3), v_t - polynomial(rng, "u v", 3)]),
            ("u", "tx", [u_t - u_xx - polynomial(rng, "u u_x", 3)]),
            ("vu", "tx", [u_t - u_xx - polynomial(rng, "u u_x", 2), v - u_x - polynomial(rng, "u", 2)]),
            ("uv", "tx", [u_t - v_x - polynomial(rng, "u v", 2), v_t - rng.choice([-1, 2]) * u_x]),
            ("u", "x", [u * u_xx - 1 - u**3 - u_x * polynomial(rng, "u u_x", 2)]),
            ("u", "x", [u_x**2 - u**3 - polynomial(rng, "u", 2)]),
        ]
    )


def problems(rng: random.Random) -> Iterator[tuple[Problem, bool]]:
    """Problems, each with whether it was built to follow."""
    while True:
        functions, variables, premises = system(rng)
        goal = sp.S.Zero
        for _ in range(rng.randint(1, 3)):
            row = rng.choice(premises)
            for variable in rng.choices(variables, k=rng.randint(0, 2)):
                row = total_derivative(row, variable)
            goal += polynomial(rng, " ".join(functions), 1) * row
        goal = sp.expand(goal)
        if goal == 0:
            continue
        twin = goal - rng.choice([1, 2]) * rng.choice(goal.as_ordered_terms())
        for formula, follows in ((goal, True), (twin, False)):
            *texts, last = (str(e).replace("**", "^") for e in [*premises, formula])
            yield Problem(functions, variables, tuple(texts), last), follows


def outcome(server: Server, problem: Problem, follows: bool) -> str:
    reply = server.ask(["check", "--format=json", *problem.arguments()], SECONDS)
    if isinstance(reply, Fault) or reply.startswith(b"\0"):
        return f"WRONG: {reply!r}"
    ours, theirs = json.loads(reply.partition(b"\0")[0]), Peer(problem).vanishes()
    if ours["verdict"] == "proved":
        return "proved" if theirs[0] and (ours["provided"] or all(theirs)) else "WRONG: proved"
    if follows or ours["verdict"] == "refuted" and all(theirs):
        return f"WRONG: {ours['verdict']}"
    return str(ours["verdict"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    options = parser.parse_args()
    server, counts = Server(options.binary), collections.Counter[str]()
    for _, (problem, follows) in zip(range(options.count), problems(random.Random(options.seed)), strict=False):
        result = outcome(server, problem, follows)
        counts[result] += 1
        if result not in ("proved", "refuted"):
            print(result, problem.arguments())
    server.stop()
    print(dict(counts))
    is_decisive = counts["proved"] + counts["refuted"] >= 0.95 * options.count
    return int(any(result.startswith("WRONG") for result in counts) or not is_decisive)


if __name__ == "__main__":
    sys.exit(main())
