"""Formulas as trees, read from Python's syntax and written in frontproof's plain text."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

CONSTANTS = ("pi", "i", "e", "inf")
RELATIONS = {ast.Eq: "=", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


class Node(NamedTuple):
    """A number such as `3/7`, a name, or an operator or a function with its arguments.

    `known(shown, value)` is written as `shown` and evaluated as `value`. That is how integrals, limits and derivatives
    get their values.
    """

    head: str
    args: tuple[Node, ...] = ()

    @property
    def is_number(self) -> bool:
        return not self.args and not self.head[0].isalpha()

    @property
    def is_symbol(self) -> bool:
        return not self.args and self.head[0].isalpha() and self.head not in CONSTANTS

    def __str__(self) -> str:
        if not self.args:
            return {"above": "+", "below": "-"}.get(self.head, self.head)
        if self.head == "known":
            return str(self.args[0])
        if self.head in RELATIONS.values():
            return f"{self.args[0]} {self.head} {self.args[1]}"
        if self.head == "neg":
            return f"-{_bracketed(self.args[0])}"
        if self.head in OPERATORS.values():
            sign = f" {self.head} " if self.head in "+-" else self.head
            return sign.join(map(_bracketed, self.args))
        return f"{self.head}({', '.join(map(str, self.args))})"


def _bracketed(node: Node) -> str:
    is_closed = node.head.isalnum() and node.head != "neg"
    return str(node) if is_closed else f"({node})"


def number(value: Fraction | int) -> Node:
    return Node(str(value))


@cache
def parse(text: str) -> Node:
    return _convert(ast.parse(text.replace("^", "**").replace(" = ", " == "), mode="eval").body)


def _convert(tree: ast.expr) -> Node:
    match tree:
        case ast.Constant(value=int(value)):
            return number(value)
        case ast.Name(id=name):
            return Node(name)
        case ast.UnaryOp(op=ast.USub()):
            return Node("neg", (_convert(tree.operand),))
        case ast.BinOp():
            return Node(OPERATORS[type(tree.op)], (_convert(tree.left), _convert(tree.right)))
        case ast.Compare(ops=[relation], comparators=[right]):
            return Node(RELATIONS[type(relation)], (_convert(tree.left), _convert(right)))
        case ast.Call(func=ast.Name(id=name)):
            return Node(name, tuple(map(_convert, tree.args)))
    raise SyntaxError(f"not a formula: {ast.unparse(tree)}")


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if not node.args:
        return values.get(node.head, node)
    return Node(node.head, tuple(substitute(arg, values) for arg in node.args))


def build(template: str, **values: Node) -> Node:
    return substitute(parse(template), values)


def symbols(node: Node) -> set[str]:
    if node.is_symbol:
        return {node.head}
    return {name for arg in node.args for name in symbols(arg)}


def places(node: Node, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Node]]:
    """Each subexpression that may be replaced, with the way to it."""
    yield path, node
    if node.head not in ("known", "sum"):
        for index, arg in enumerate(node.args):
            yield from places(arg, (*path, index))


def replace(node: Node, path: tuple[int, ...], new: Node) -> Node:
    if not path:
        return new
    args = list(node.args)
    args[path[0]] = replace(args[path[0]], path[1:], new)
    return Node(node.head, tuple(args))


# In A and B, whose derivatives are dA and dB.
_DERIVATIVES = {
    "+": "dA + dB",
    "-": "dA - dB",
    "*": "dA*B + A*dB",
    "/": "(dA*B - A*dB)/B^2",
    "^": "B*A^(B - 1)*dA",
    "neg": "-dA",
    "exp": "exp(A)*dA",
    "sin": "cos(A)*dA",
    "cos": "-sin(A)*dA",
    "sinh": "cosh(A)*dA",
    "cosh": "sinh(A)*dA",
    "tanh": "dA/cosh(A)^2",
    "arctan": "dA/(1 + A^2)",
}


def derivative(node: Node, variable: str) -> Node:
    """Of a smooth formula whose exponents are numbers."""
    if variable not in symbols(node):
        return number(0)
    if not node.args:
        return number(1)
    values = dict(zip("AB", node.args, strict=False))
    rates = {f"d{name}": derivative(arg, variable) for name, arg in values.items()}
    return build(_DERIVATIVES[node.head], **values, **rates)
