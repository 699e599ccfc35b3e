"""Says what is wrong with a verdict, if the evaluator can show that anything is."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from mpmath import mp

from evaluator import ORDERS, Diverges, Exact, NoValue, Point, Unsure, approximate, evaluate, holds, real
from formula import Node, parse
from generator import DEPENDENT, SMALL, Statement

# A quick look at few digits picks the points, and only a careful one may accuse.
QUICK_DIGITS, CAREFUL_DIGITS = 45, 300
CAREFUL_RUNS = 4
# `agrees` promises 30 digits and no more.
AGREEMENT = mp.mpf("1e-28")
SOUND_POINTS = 3
REAL_VALUES = [Fraction(0), *SMALL, *map(Fraction, ["1/3", "-5/7", "5/2", "4", "-3", "7"])]
WHOLE_VALUES = [Fraction(value) for value in (0, 1, 2, -1, 3, -2, 4, 5, -4, 15, 17, 19)]
COMPLEX_VALUES = [(0, 1), (0, -1), (0, 2), (1, 1), (-1, 1), (-1, -2), (0, 4), (0.5, -0.5)]
NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
COMPLEX = rf"(?:(-?{NUMBER})(?![\d.ei]))?(?: ?([-+]?) ?({NUMBER})i)?"


class Fault(NamedTuple):
    kind: str
    detail: str = ""


# The evaluator could not decide. That is counted, and is no wrong verdict.
UNVERIFIED = Fault("unverified")


class Sides(NamedTuple):
    """Both sides at a point, with a bound on the error of each and of their difference, which is 0 if it is exact."""

    left: Any
    right: Any
    difference: Any
    error: Any
    is_real: bool


def sides(relation: Node, point: Point, runs: int) -> Sides:
    noise = random.Random(0) if runs > 1 else None
    pairs = [[evaluate(side, point, noise) for side in relation.args] for _ in range(runs)]
    first, second = pairs[0]
    left, right = approximate(first), approximate(second)
    is_real = isinstance(left, mp.mpf) and isinstance(right, mp.mpf)
    if all(isinstance(value, Exact) and pair == pairs[0] for pair in pairs for value in pair):
        return Sides(left, right, approximate(Exact(first.re - second.re, first.im - second.im)), 0, is_real)
    spread = max(abs(approximate(a) - left) + abs(approximate(b) - right) for a, b in pairs)
    return Sides(left, right, left - right, 10**6 * spread + (1 + abs(left) + abs(right)) * mp.eps * 2**30, is_real)


def breaks(relation: str, found: Sides) -> bool:
    """Whether the values break the relation. An inequality speaks only of points where both sides are real."""
    if relation not in ("=", "!=") and not found.is_real:
        if max(abs(found.left.imag), abs(found.right.imag)) > found.error:
            return False
        raise Unsure
    if found.error and abs(found.difference) <= found.error:
        raise Unsure
    order = 0 if found.difference == 0 else 1 if found.difference.real > 0 else -1
    return order not in ORDERS[relation]


def admitted(statement: Statement, point: Point) -> Point | None:
    """The point with the value of the dependent symbol, if it lies in the domain."""
    for name, kind in statement.kinds.items():
        value = point[name]
        if kind != "complex" and approximate(value).imag != 0:
            return None
        if kind == "whole" and not (isinstance(value, Exact) and value.re.denominator == 1):
            return None
    try:
        if not all(holds(condition, point) for condition in statement.conditions):
            return None
        if statement.equation is None:
            return point
        value = evaluate(statement.equation, point)
    except NoValue:
        return None
    # The dependent symbol has no kind, and whether that makes it real is a matter of convention.
    real(value)
    return {**point, DEPENDENT: value}


def candidates(statement: Statement) -> Iterator[Point]:
    """Points at which each symbol takes each of its telling values, first all alike and then shuffled."""
    rng = random.Random(statement.seed)
    values = {}
    for name, kind in statement.kinds.items():
        own = [Exact(value) for value in statement.suspects + (WHOLE_VALUES if kind == "whole" else REAL_VALUES)]
        if kind == "complex":
            own += [Exact(Fraction(re), Fraction(im)) for re, im in COMPLEX_VALUES]
        values[name] = own
    for _ in range(1 if len(values) < 2 else 3):
        for index in range(max(map(len, values.values()), default=1)):
            yield {name: own[index % len(own)] for name, own in values.items()}
        for own in values.values():
            rng.shuffle(own)


def shown(point: Point) -> str:
    def text(value: Any) -> str:
        if not isinstance(value, Exact):
            return str(mp.nstr(value, 8))
        return f"{value.re} + {value.im}i" if value.im else str(value.re)

    return ", ".join(f"{name} = {text(value)}" for name, value in point.items())


def fault_at(statement: Statement, verdict: str, point: Point, runs: int) -> Fault | None:
    try:
        found = sides(statement.relation, point, runs)
    except Diverges:
        # Where the other side has no value either, nothing is claimed, and `NoValue` says so.
        for side in statement.relation.args:
            with suppress(Diverges):
                evaluate(side, point)
        return Fault("proved, but an integral diverges", shown(point)) if verdict == "proved" else None
    if not breaks(statement.relation.head, found):
        return None
    if verdict == "agrees" and abs(found.difference) < AGREEMENT * (abs(found.left) + abs(found.right)):
        return None
    return Fault(
        f"{verdict}, but false", f"{shown(point)} gives {mp.nstr(found.left, 8)} and {mp.nstr(found.right, 8)}"
    )


def careful_fault(statement: Statement, verdict: str, candidate: Point, digits: int) -> Fault | None:
    with mp.workdps(digits):
        point = admitted(statement, candidate)
        return None if point is None else fault_at(statement, verdict, point, CAREFUL_RUNS)


def counterexample(statement: Statement, verdict: str) -> Fault | None:
    """Looks for a point of the domain at which a statement that is said to hold does not."""
    tried = 0
    for candidate in candidates(statement):
        with suppress(NoValue, Unsure):
            with mp.workdps(QUICK_DIGITS):
                point = admitted(statement, candidate)
                if point is None:
                    continue
                tried += 1
                if statement.is_sound and tried > SOUND_POINTS:
                    return None
                if not fault_at(statement, verdict, point, 1):
                    continue
            # A difference that has lost all its digits looks stable once it is a divisor, but not at more digits.
            is_suspect = careful_fault(statement, verdict, candidate, CAREFUL_DIGITS)
            if is_suspect and (fault := careful_fault(statement, verdict, candidate, 5 * CAREFUL_DIGITS)):
                return fault
    return None


def read_exact(text: str) -> Any:
    """A coordinate of a witness, such as `3/7`, `1e-12`, `1/2 - 2i` or `sqrt(2)`."""
    text = re.sub(r"(\d)i\b", r"\1*i", text)
    text = re.sub(r"\d+(\.\d+(e[-+]?\d+)?|e[-+]?\d+)", lambda decimal: f"({Fraction(decimal[0])})", text)
    try:
        return evaluate(parse(text), {})
    except (SyntaxError, KeyError) as cause:
        raise Unsure from cause


def is_printed(text: str, value: Any, error: Any) -> bool:
    """Whether each part of `a + bi` is within one unit of its last digit of the value's."""
    if ball := re.fullmatch(rf"\(0 ± ({NUMBER})\)", text):
        return bool(abs(value) <= mp.mpf(ball[1]) + error)
    parts = re.fullmatch(COMPLEX, re.sub(rf"\(0 ± {NUMBER}\)", "0", text))
    if parts is None:
        raise Unsure
    imaginary = parts[2] + parts[3] if parts[3] else "0"
    # A part that is negligible beside the other may be left out.
    negligible = abs(value) * mp.mpf("1e-10") if isinstance(value, mp.mpc) else 0
    for digits, own in ((parts[1] or "0", value.real), (imaginary, value.imag)):
        mantissa, _, exponent = digits.partition("e")
        place = int(Decimal(mantissa).as_tuple().exponent) + int(exponent or 0)
        unit = mp.mpf(10) ** place if Decimal(mantissa) else negligible
        if abs(mp.mpf(digits) - own) > unit + error:
            return False
    return True


def witness_fault(statement: Statement, witness: Mapping[str, Any], runs: int) -> Fault | None:
    given = {name: read_exact(text) for name, text in witness["at"].items()}
    # A symbol that the witness leaves out may have any value.
    points = (admitted(statement, {**others, **given}) for others in candidates(statement))
    point = next((point for point in points if point is not None), None)
    if point is None:
        if not given.keys() >= statement.kinds.keys():
            raise Unsure
        return Fault("refuted outside the domain", shown(given))
    if DEPENDENT in given and abs(approximate(given[DEPENDENT]) - approximate(point[DEPENDENT])) > AGREEMENT:
        return Fault("refuted outside the domain", shown(given))
    try:
        found = sides(statement.relation, point, runs)
    except NoValue:
        # A limit may be refuted by being infinite, and then no number is printed for its side.
        if not all(re.fullmatch(COMPLEX, witness[key]) for key in ("left", "right")):
            return None
        return Fault("refuted where a side has no value", shown(point))
    for key, value in (("left", found.left), ("right", found.right), ("difference", found.difference)):
        if key in witness and not is_printed(witness[key], value, found.error):
            return Fault(
                "refuted with wrong values", f"{shown(point)}: {key} is {mp.nstr(value, 15)}, not {witness[key]}"
            )
    if found.error and abs(found.difference) <= found.error and statement.relation.head in ("<", ">", "!="):
        return None
    return None if breaks(statement.relation.head, found) else Fault("refuted where it holds", shown(point))


def review(statement: Statement, claim: Mapping[str, Any]) -> Fault | None:
    """`claim` is the JSON of `check`."""
    if claim["verdict"] in ("proved", "agrees"):
        return counterexample(statement, claim["verdict"])
    if claim["verdict"] != "refuted":
        return None
    if "witness" not in claim:
        return Fault("refuted without a witness")
    with suppress(Unsure), mp.workdps(QUICK_DIGITS):
        if witness_fault(statement, claim["witness"], 1) is None:
            return None
    with suppress(Unsure), mp.workdps(CAREFUL_DIGITS):
        if witness_fault(statement, claim["witness"], CAREFUL_RUNS) is None:
            return None
    with suppress(Unsure), mp.workdps(5 * CAREFUL_DIGITS):
        return witness_fault(statement, claim["witness"], CAREFUL_RUNS)
    return UNVERIFIED
