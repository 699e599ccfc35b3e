"""The value of a formula at a point: in fractions as long as that is possible, and from there on with mpmath."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from mpmath import mp

from formula import RELATIONS, Node

MAX_EXACT_EXPONENT = 64
MAX_TERMS = 300
# The binary exponent of the largest argument of an elementary function.
MAX_ARGUMENT_BITS = 60
# Rounding errors are taken to reach this many digits above the last.
GUARD_DIGITS = 15


class NoValue(Exception):
    """The formula has no value at the point, as for a division by zero."""


class Diverges(NoValue):
    """An integral diverges at the point."""


class Unsure(Exception):
    """The value depends on a convention, or on digits that rounding has lost."""


class Exact(NamedTuple):
    re: Fraction
    im: Fraction = Fraction(0)


# An `Exact`, an `mpf`, which is known to be real, or an `mpc`.
Value = Any
Point = Mapping[str, Value]
ZERO, ONE = Exact(Fraction(0)), Exact(Fraction(1))
# Each function with the rational point at which it is rational, and its value there.
ELEMENTARY: dict[str, tuple[Callable[[Any], Any], Exact, Exact]] = {
    "exp": (mp.exp, ZERO, ONE),
    "log": (mp.log, ONE, ZERO),
    "sin": (mp.sin, ZERO, ZERO),
    "cos": (mp.cos, ZERO, ONE),
    "tan": (mp.tan, ZERO, ZERO),
    "sinh": (mp.sinh, ZERO, ZERO),
    "cosh": (mp.cosh, ZERO, ONE),
    "tanh": (mp.tanh, ZERO, ZERO),
    "arctan": (mp.atan, ZERO, ZERO),
    "arcsin": (mp.asin, ZERO, ZERO),
    "arccos": (mp.acos, ONE, ZERO),
}
ORDERS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


@cache
def exact(text: str) -> Exact:
    return Exact(Fraction(text))


def approximate(value: Value) -> Any:
    if not isinstance(value, Exact):
        return value
    real = mp.mpf(value.re.numerator) / value.re.denominator
    return mp.mpc(real, mp.mpf(value.im.numerator) / value.im.denominator) if value.im else real


def is_zero(value: Value) -> bool:
    """Whether the value is exactly 0. One that only rounds to 0 settles nothing."""
    if isinstance(value, Exact):
        return value == ZERO
    if not value or mp.mag(value) < -mp.prec // 2:
        raise Unsure
    return False


def real(value: Value) -> Any:
    """A `Fraction` or an `mpf`."""
    if isinstance(value, Exact) and not value.im:
        return value.re
    if isinstance(value, mp.mpf):
        return value
    raise Unsure


def sign(value: Value) -> int:
    if is_zero(value):
        return 0
    return 1 if real(value) > 0 else -1


def add(a: Value, b: Value) -> Value:
    if isinstance(a, Exact) and isinstance(b, Exact):
        return Exact(a.re + b.re, a.im + b.im) if a.im or b.im else Exact(a.re + b.re)
    first, second = approximate(a), approximate(b)
    # What is left when huge terms cancel is noise, and would look stable as a divisor.
    if mp.mag(first) > mp.prec // 2 and mp.mag(first + second) < mp.mag(first) - mp.prec // 2:
        raise Unsure
    return first + second


def negate(a: Value) -> Value:
    return Exact(-a.re, -a.im) if isinstance(a, Exact) else -a


def multiply(a: Value, b: Value) -> Value:
    if isinstance(a, Exact) and isinstance(b, Exact):
        return Exact(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re) if a.im or b.im else Exact(a.re * b.re)
    if any(isinstance(factor, Exact) and factor == ZERO for factor in (a, b)):
        return ZERO
    return approximate(a) * approximate(b)


def invert(a: Value) -> Value:
    if is_zero(a):
        raise NoValue
    if isinstance(a, Exact):
        norm = a.re**2 + a.im**2
        return Exact(a.re / norm, -a.im / norm)
    return 1 / a


def parts(a: Value) -> tuple[Value, Value]:
    if isinstance(a, Exact):
        return Exact(a.re), Exact(a.im)
    return a.real, ZERO if isinstance(a, mp.mpf) else a.imag


def off_the_cut(a: Value) -> Any:
    """The value, if rounding cannot have moved it across the negative axis."""
    if isinstance(a, mp.mpc) and a.real < 0:
        is_zero(a.imag / a.real)
    return approximate(a)


def square_root(a: Value) -> Value:
    if is_zero(a):
        return ZERO
    if isinstance(a, Exact) and not a.im:
        root = Fraction(math.isqrt(abs(a.re.numerator)), math.isqrt(a.re.denominator))
        if root * root == abs(a.re):
            return Exact(root) if a.re > 0 else Exact(Fraction(0), root)
    return mp.sqrt(off_the_cut(a))


def power(base: Value, exponent: Value) -> Value:
    whole = isinstance(exponent, Exact) and not exponent.im and exponent.re.denominator == 1
    if not (whole and exponent.re > 0) and is_zero(base):
        # Authors differ on 0^0.
        if is_zero(parts(exponent)[0]):
            raise Unsure
        return ZERO if sign(exponent) > 0 else invert(ZERO)
    if whole and abs(exponent.re) <= MAX_EXACT_EXPONENT:
        result = ONE
        for _ in range(abs(exponent.re.numerator)):
            result = multiply(result, base)
        return result if exponent.re >= 0 else invert(result)
    if whole and abs(exponent.re) < 2**MAX_ARGUMENT_BITS:
        return approximate(base) ** exponent.re.numerator
    return elementary("exp", multiply(exponent, elementary("log", base)))


def elementary(name: str, a: Value) -> Value:
    function, special, value = ELEMENTARY[name]
    if isinstance(a, Exact) and a == special:
        return value
    if name == "log":
        if is_zero(a):
            raise NoValue
        return function(off_the_cut(a))
    # Libraries differ on the cuts of the inverse functions.
    if name == "arctan":
        real(a)
    if name in ("arcsin", "arccos") and sign(add(ONE, negate(multiply(a, a)))) < 0:
        raise Unsure
    if mp.mag(approximate(a)) > MAX_ARGUMENT_BITS:
        raise Unsure
    if name in ("tan", "tanh"):
        is_zero((mp.cos if name == "tan" else mp.cosh)(approximate(a)))
    return function(approximate(a))


def floor(a: Value) -> Value:
    if isinstance(a, Exact):
        return Exact(Fraction(math.floor(real(a))))
    if mp.mag(a) > MAX_ARGUMENT_BITS:
        raise Unsure
    is_zero(a - mp.nint(real(a)))
    return Exact(Fraction(int(mp.floor(a))))


def modulus(a: Value) -> Value:
    if not isinstance(a, Exact):
        return abs(a)
    return square_root(Exact(a.re**2 + a.im**2)) if a.im else Exact(abs(a.re))


def argument(a: Value) -> Value:
    if is_zero(a):
        raise NoValue
    return parts(elementary("log", a))[1]


def order(a: Value, b: Value) -> int:
    return sign(add(a, negate(b)))


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "+": add,
    "-": lambda a, b: add(a, negate(b)),
    "*": multiply,
    "/": lambda a, b: multiply(a, invert(b)),
    "^": power,
    "neg": negate,
    "sqrt": square_root,
    "abs": modulus,
    "arg": argument,
    "sign": lambda a: Exact(Fraction(sign(a))),
    "floor": floor,
    "ceil": lambda a: negate(floor(negate(a))),
    "max": lambda a, b: a if order(a, b) >= 0 else b,
    "min": lambda a, b: a if order(a, b) <= 0 else b,
    "Re": lambda a: parts(a)[0],
    "Im": lambda a: parts(a)[1],
    "conj": lambda a: Exact(a.re, -a.im) if isinstance(a, Exact) else mp.conj(a),
}


def leaf(node: Node, point: Point) -> Value:
    match node.head:
        case "pi":
            return +mp.pi
        case "e":
            return +mp.e
        case "i":
            return Exact(Fraction(0), Fraction(1))
        case "diverges":
            raise Diverges
        case "undefined":
            raise NoValue
    return exact(node.head) if node.is_number else point[node.head]


def evaluate(node: Node, point: Point, noise: random.Random | None = None) -> Value:
    """With `noise`, each rounded result is shaken, so that several runs show how many digits can be trusted."""
    if not node.args:
        return leaf(node, point)
    if node.head == "known":
        return evaluate(node.args[1], point, noise)
    if node.head == "cases":
        # Conditions and values alternate, and the last value is for all other points.
        for condition, value in zip(node.args[::2], node.args[1::2], strict=False):
            if holds(condition, point):
                return evaluate(value, point, noise)
        return evaluate(node.args[-1], point, noise)
    if node.head == "sum":
        return total(node, point, noise)
    args = [evaluate(arg, point, noise) for arg in node.args]
    result = elementary(node.head, *args) if node.head in ELEMENTARY else FUNCTIONS[node.head](*args)
    if noise and not isinstance(result, Exact):
        shake = mp.mpf(noise.uniform(-1, 1)) / 10 ** (mp.dps - GUARD_DIGITS)
        result *= 1 + (shake * mp.mpc(1, noise.uniform(-1, 1)) if isinstance(result, mp.mpc) else shake)
    return result


def total(node: Node, point: Point, noise: random.Random | None) -> Value:
    term, variable, *ends = node.args
    first, last = (int(real(evaluate(end, point))) for end in ends)
    # Authors differ on a sum that runs backwards.
    if not -1 <= last - first <= MAX_TERMS:
        raise Unsure
    result = ZERO
    for index in range(first, last + 1):
        result = add(result, evaluate(term, {**point, variable.head: Exact(Fraction(index))}, noise))
    return result


def holds(relation: Node, point: Point) -> bool:
    """Whether a condition holds. An inequality needs real sides."""
    assert relation.head in RELATIONS.values()
    left, right = (evaluate(side, point) for side in relation.args)
    if relation.head in ("=", "!="):
        return is_zero(add(left, negate(right))) == (relation.head == "=")
    return order(left, right) in ORDERS[relation.head]
