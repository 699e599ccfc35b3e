"""Random statements with their domains. Each is made from its own seed, so that one can be made again alone."""

from __future__ import annotations

import random
import shlex
from dataclasses import dataclass, field
from fractions import Fraction

import rules
from formula import Node, build, derivative, number, parse, places, replace, substitute, symbols

# The numbers of formulas, at which the oracle also looks.
SMALL = [Fraction(text) for text in "1 2 -1 1/2 3 -2 -1/2 3/2".split()]
REAL_RANGES = [
    *([], [], [], ["X > 0"], ["X > 0"], ["X >= 0"], ["X >= 0"], ["X <= 0"], ["X != 0"], ["X >= 1"], ["X > 1"]),
    *(["X >= L", "X <= H"], ["X > L", "X <= H"], ["X >= L", "X < H"], ["X > L", "X < H"], ["X^2 <= 1"], ["X = L"]),
]
WHOLE_RANGES = [[], ["X >= 0"], ["X >= 1"], ["X != 0"], ["X >= -2", "X <= 5"]]
COMPLEX_RANGES = [[], [], ["X != 0"], ["Re(X) > 0"], ["Re(X) >= 0"], ["Im(X) >= 0"], ["abs(X) <= 1"]]
COUPLINGS = ["x < y", "x <= y", "x + y >= 0", "x*y >= 0", "x^2 + y^2 <= 4"]
EQUATIONS = ["U^2", "exp(U)", "sqrt(U^2 + 1)", "2*U + 1", "1/U", "abs(U)", "U*V", "sqrt(U)"]
KINDS = {"x": "real", "y": "real", "n": "whole", "z": "complex"}
# The symbol that an assumed equation gives.
DEPENDENT = "w"

SMOOTH = "F + G; F - G; F*G; F*G; F^2; F^3; -F; exp(F); sin(F); cos(F); tanh(F); cosh(F); F/(1 + G^2)".split("; ")
ROUGH = "abs(F); sign(F); floor(F); max(F, G); F/G; arctan(F)".split("; ")
BRANCHED = "sqrt(F); log(F); F + i*G; F^G; -F; F*G".split("; ")
POSITIVE = "exp(U); U^2 + 1; cosh(U); abs(U) + 1/2; 2; 3/2; 1/3; pi; sqrt(2)".split("; ")
PARAMETERS = "X; X; X; X; X - C; X - C; 2*X; -X; X^2; X^2 - 1; X - Y; X*Y".split("; ")
WHOLE = "n; n; n; n - 1; n + 2; 2*n; n - 17; n^2".split("; ")
SWAPS = {"+": "-", "-": "+", "sin": "cos", "cos": "sin", "sinh": "cosh", "floor": "ceil", "max": "min", "abs": "Re"}
STAYS_REAL = set("+ - * / neg exp sin cos tan sinh cosh tanh arctan sign floor ceil max min conj".split())

# How often each family is drawn. Quadrature is slow, so integrals are rare.
FAMILIES = {
    "identity": 30,
    "near identity": 22,
    "inequality": 8,
    "near inequality": 12,
    "limit": 9,
    "sum": 5,
    "derivative": 4,
    "integral": 3,
    "derivative of an integral": 1,
    "antiderivative": 1,
}
TWIN_CHANCE = 0.3
EQUATION_CHANCE = 0.12


@dataclass
class Statement:
    seed: str
    family: str
    relation: Node
    # The free symbols, each `real`, `whole` or `complex`.
    kinds: dict[str, str]
    conditions: list[Node]
    # What the dependent symbol is assumed to equal.
    equation: Node | None = None
    # Whether it was made from true rules alone.
    is_sound: bool = False
    # Values of a symbol at which the statement may fail.
    suspects: list[Fraction] = field(default_factory=list)

    def assumptions(self) -> list[str]:
        kinds = [f"{name} {kind}" for name, kind in self.kinds.items() if kind != "real"]
        equations = [f"{DEPENDENT} = {self.equation}"] if self.equation else []
        return [*kinds, *map(str, self.conditions), *equations]

    def arguments(self) -> list[str]:
        return [str(self.relation), *(word for assumption in self.assumptions() for word in ("--assume", assumption))]

    def command(self) -> str:
        return shlex.join(["frontproof", "check", *self.arguments()])


def is_real(node: Node) -> bool:
    """Whether the form of a formula shows that it is real wherever it is defined."""
    if not node.args:
        return node.head not in ("i", "z")
    if node.head == "^":
        return is_real(node.args[0]) and node.args[1].head.isdigit()
    return node.head in ("abs", "Re", "Im", "arg") or node.head in STAYS_REAL and all(map(is_real, node.args))


def match(pattern: Node, node: Node, found: dict[str, Node]) -> bool:
    """Whether `node` has the form of `pattern`. What the capital letters stand for is added to `found`."""
    if pattern.is_symbol:
        fits = pattern.head in "ABC" or pattern.head in "RSUV" and is_real(node)
        return fits and found.setdefault(pattern.head, node) == node
    is_alike = pattern.head == node.head and len(pattern.args) == len(node.args)
    return is_alike and all(match(own, other, found) for own, other in zip(pattern.args, node.args, strict=True))


REWRITES = [sides for rule in rules.IDENTITIES for sides in (parse(rule).args, parse(rule).args[::-1])]


class Generator:
    def __init__(self, seed: str) -> None:
        self.seed = seed
        self.rng = random.Random(seed)
        self.reals = self.rng.choice(["x", "x", "xy"])
        self.has_complex = self.rng.random() < 0.25
        self.is_sound = True
        self.suspects: list[Fraction] = []

    def symbol(self) -> Node:
        return Node(self.rng.choice(self.reals))

    def small(self) -> Node:
        return number(self.rng.choice(SMALL))

    def grown(self, templates: list[str], depth: int, leaves: list[Node]) -> Node:
        if depth == 0:
            return self.rng.choice(leaves)
        inner = self.grown(templates, depth - 1, leaves)
        other = self.small() if self.rng.random() < 0.5 else self.rng.choice(leaves)
        return build(self.rng.choice(templates), F=inner, G=other)

    def formula(self, letter: str) -> Node:
        """A random formula of the kind that a capital letter stands for."""
        depth = self.rng.choice([0, 0, 1, 1, 2])
        if letter in "UV":
            template = self.rng.choice(PARAMETERS if len(self.reals) > 1 else PARAMETERS[:-2])
            first, second = self.rng.sample("xy", 2) if len(self.reals) > 1 else "xx"
            return build(template, X=Node(first), Y=Node(second), C=self.small())
        if letter in "PQ":
            return build(self.rng.choice(POSITIVE), U=self.symbol())
        if letter == "N":
            return parse(self.rng.choice(WHOLE))
        if letter == "M":
            return parse(self.rng.choice(["n", "n", "n + 1", "3"]))
        if letter in "ABC" and self.has_complex:
            return self.grown(BRANCHED[2:] + SMOOTH[:8], min(depth, 1), [Node("z"), Node("z"), self.symbol()])
        return self.grown(SMOOTH + ROUGH + (BRANCHED if letter in "ABC" else []), depth, [self.symbol(), self.symbol()])

    def filled(self, template: Node, given: dict[str, Node] | None = None) -> Node:
        values = dict(given or {})
        for letter in sorted(symbols(template) - values.keys()):
            if letter.isupper():
                values[letter] = self.formula(letter)
        return substitute(template, values)

    def from_facts(self, facts: list[rules.Fact]) -> Node:
        fact = self.rng.choice(facts)
        claim = self.rng.choice(fact.claims)
        self.is_sound = claim == fact.value
        # A parameter without a value leaves the whole without one, even where the value does not name it.
        letters = sorted(name for name in symbols(parse(fact.shown)) if name.isupper())
        value = " + ".join([*(f"0*{letter}" for letter in letters), fact.value])
        return self.filled(parse(f"known({fact.shown}, {value}) = {claim}"))

    def core(self, family: str) -> Node:
        listed = {
            "identity": rules.IDENTITIES,
            "near identity": rules.NEAR_IDENTITIES,
            "inequality": rules.INEQUALITIES,
            "near inequality": rules.NEAR_INEQUALITIES,
            "sum": rules.SUMS,
        }
        facts = {"limit": rules.LIMITS, "integral": rules.INTEGRALS, "derivative of an integral": rules.DERIVATIVES}
        if family in listed:
            self.is_sound = family in ("identity", "inequality")
            return self.filled(parse(self.rng.choice(listed[family])))
        if family in facts:
            return self.from_facts(facts[family])
        if family == "derivative":
            smooth = self.grown(SMOOTH, self.rng.choice([1, 2, 3]), [Node("x"), self.symbol()])
            return build("known(diff(F, x), D) = D", F=smooth, D=derivative(smooth, "x"))
        smooth = self.grown(SMOOTH[:10], 1, [Node("t")])
        start, end = self.small(), self.symbol()
        value = build("F - G", F=substitute(smooth, {"t": end}), G=substitute(smooth, {"t": start}))
        return build("known(integral(D, t, A, B), F) = F", D=derivative(smooth, "t"), A=start, B=end, F=value)

    def in_context(self, relation: Node) -> Node:
        contexts = rules.CONTEXTS if relation.head == "=" else rules.ORDERED_CONTEXTS
        context = self.filled(parse(self.rng.choice(contexts)), {"E": Node("E")})
        return Node(relation.head, tuple(substitute(context, {"E": side}) for side in relation.args))

    def place(self, relation: Node) -> tuple[tuple[int, ...], Node]:
        return self.rng.choice(list(places(relation))[1:])

    def rewritten(self, relation: Node) -> Node:
        """A random identity, applied to a random subexpression."""
        path, node = self.place(relation)
        options = []
        for old, new in REWRITES:
            found: dict[str, Node] = {}
            if (old.head == node.head or not old.args) and match(old, node, found):
                options.append((new, found))
        new, found = self.rng.choice(options)
        return replace(relation, path, self.filled(new, found))

    def twin(self, relation: Node, edges: list[Fraction]) -> Node:
        """The statement with a slip, or with a term that is 0 except at one point, one edge or in a narrow window."""
        self.is_sound = False
        if self.rng.random() < 0.5:
            path, node = self.place(relation)
            if node.head in SWAPS:
                return replace(relation, path, Node(SWAPS[node.head], node.args))
            slip = self.rng.choice(["-F", "2*F", "F + 1", "abs(F)", "conj(F)", "F + 1/10^9"])
            return replace(relation, path, build(slip, F=node))
        centre = self.rng.choice(
            [*edges, Fraction(0), Fraction(self.rng.randint(-40, 40), self.rng.choice([1, 7, 10]))]
        )
        width = Fraction(1, 10 ** self.rng.choice([1, 3, 6]))
        self.suspects += [centre, centre - width / 2, centre + width / 2]
        symbol = Node("n") if "n" in symbols(relation) and self.rng.random() < 0.5 else Node("x")
        spike = build(self.rng.choice(rules.SPIKES), X=symbol, C=number(centre), W=number(width))
        # The spike goes on the side that is to be the smaller.
        side = 1 if relation.head in (">", ">=") else 0
        return replace(relation, (side,), build("F + G", F=relation.args[side], G=spike))

    def ranges(self, family: str) -> dict[str, list[Node]]:
        found = {}
        for name, kind in KINDS.items():
            options = {"real": REAL_RANGES, "whole": WHOLE_RANGES, "complex": COMPLEX_RANGES}[kind]
            if kind == "whole" and family == "sum":
                options = WHOLE_RANGES[1:3]
            low = self.rng.choice([0, 0, 0, -1, 1, -2])
            ends = {"L": number(low), "H": number(low + self.rng.choice([1, 1, 2, 3]))}
            found[name] = [build(condition, X=Node(name), **ends) for condition in self.rng.choice(options)]
        return found

    def with_equation(self, relation: Node) -> tuple[Node, Node]:
        """Brings in a symbol that an assumed equation gives, on one side, and its formula on the other."""
        equation = self.filled(parse(self.rng.choice(EQUATIONS)))
        template = self.rng.choice(["E + W", "E + W^2", "E + abs(W)", "E - sin(W)"])
        left, right = relation.args
        if self.rng.random() < 0.3:
            self.is_sound = False
            near = parse(self.rng.choice(["w > 0", "w != 0", "sqrt(w^2) = w", "sign(w) = 1", "w >= x", "x != 0"]))
            return near, equation
        sides = build(template, E=left, W=Node(DEPENDENT)), build(template, E=right, W=equation)
        return Node(relation.head, sides), equation

    def statement(self) -> Statement:
        [family] = self.rng.choices(list(FAMILIES), list(FAMILIES.values()))
        ranges = self.ranges(family)
        relation, equation = self.core(family), None
        if self.rng.random() < 0.35:
            relation = self.in_context(relation)
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            relation = self.rewritten(relation)
        if self.is_sound and self.rng.random() < TWIN_CHANCE:
            edges = [Fraction(bound.args[1].head) for bound in ranges["x"] if bound.args[1].is_number]
            relation = self.twin(relation, edges)
        if self.rng.random() < EQUATION_CHANCE:
            relation, equation = self.with_equation(relation)
        used = symbols(relation) | (symbols(equation) if equation else set())
        kinds = {name: kind for name, kind in KINDS.items() if name in used}
        conditions = [condition for name in kinds for condition in ranges[name]]
        if {"x", "y"} <= used and not ranges["y"]:
            conditions.append(parse(self.rng.choice(COUPLINGS)))
        return Statement(self.seed, family, relation, kinds, conditions, equation, self.is_sound, self.suspects)
