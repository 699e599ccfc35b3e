"""Whether a differential polynomial follows from others, by the Rosenfeld-Gröbner algorithm of DifferentialAlgebra."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from DifferentialAlgebra import DifferentialRing


@dataclass(frozen=True)
class Problem:
    """Each formula is zero, and is plain text with derivatives such as `u_xt`. Later functions rank lower."""

    functions: str
    variables: str
    premises: tuple[str, ...]
    goal: str

    def arguments(self) -> list[str]:
        options = [f"--function={name}({','.join(self.variables)})" for name in self.functions]
        return [*options, *(f"--given={premise} = 0" for premise in self.premises), "--", f"{self.goal} = 0"]


class Peer:
    """A problem in SymPy's terms."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.variables = [sp.Symbol(name) for name in problem.variables]
        self.premises = [self.read(premise) for premise in problem.premises]
        self.goal = self.read(problem.goal)

    def read(self, text: str) -> sp.Expr:
        def jet(symbol: sp.Symbol) -> sp.Expr:
            name, _, by = symbol.name.partition("_")
            if name not in self.problem.functions:
                return symbol
            value = sp.Function(name)(*self.variables)
            return sp.Derivative(value, *map(sp.Symbol, by)) if by else value

        formula = sp.sympify(text)
        return formula.xreplace({symbol: jet(symbol) for symbol in formula.free_symbols})

    def vanishes(self) -> list[bool]:
        """For each component of the premises' solutions, the general one first, whether the goal is zero on it."""
        blocks = [[sp.Function(name) for name in self.problem.functions]]
        ring = DifferentialRing(derivations=self.variables, blocks=blocks)
        return [chain.normal_form(self.goal) == 0 for chain in ring.RosenfeldGroebner(self.premises)]
