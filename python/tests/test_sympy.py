"""SymPy's expressions keep their meaning, in both directions."""

from decimal import Decimal

import pytest
import sympy as sp

from frontproof import InputError, check, derive, evaluate
from frontproof._sympy import FUNCTIONS

x, y, t = sp.symbols("x y t")
k = sp.Symbol("k", integer=True)


def assert_same_value(e):
    at = {x: sp.Rational(-3, 7), y: sp.Rational(5, 2)}
    ours = evaluate(e, {symbol: value for symbol, value in at.items() if symbol in e.free_symbols})
    assert complex(ours) == pytest.approx(complex(e.doit().subs(at).evalf(30)), rel=1e-13)


@pytest.mark.parametrize(("name", "count"), FUNCTIONS)
def test_each_function_has_sympys_value(name, count):
    arguments = [sp.Integer(3), sp.Integer(1), sp.Rational(3, 4)][: count - 1]
    # The complete integral of the third kind has a pole on its path for n > 1.
    arguments = [sp.Rational(1, 3)] if name.startswith("elliptic") and arguments else arguments
    assert_same_value(getattr(sp, name)(*arguments, x + 1))


@pytest.mark.parametrize(
    "e",
    [
        *(x**y, x ** sp.Rational(1, 3), 2**-x, (-2) ** x, -(x**2), 1 / (2 * x), x / y / 3, y ** (y**x), (y**y) ** x),
        *(x - (y - 1) * x, -1 / sp.sqrt(x), sp.I * sp.pi * sp.E**x, sp.factorial(y) ** 2, sp.Max(x, y, 1), 1e-50 * x),
        sp.hyper([1, y], [3], x) + sp.hyper([], [y], x) * sp.Heaviside(y),
        sp.Mul(-2, x + 1, -3, evaluate=False),
        sp.Integral(sp.exp(-y * t) * t, (t, 0, sp.oo)),
        sp.Integral(t * k, (t, 0, k), (k, 0, y)),
        sp.Sum(x**k, (k, 0, 5)),
        sp.Limit(y * sp.atan(1 / t), t, 0, "-"),
        sp.Derivative(sp.sin(x * y), x, 2, y),
    ],
    ids=str,
)
def test_each_form_has_sympys_value(e):
    assert_same_value(e)


def test_a_float_is_its_shortest_decimal():
    assert evaluate(sp.Float(0.1) * x, {x: 3}) == Decimal("0.3")
    assert evaluate(sp.Float("0.1", 50), digits=60) == Decimal("0.1")


def test_assumptions_come_with_the_symbols():
    p, z = sp.Symbol("p", positive=True), sp.Symbol("z", complex=True)
    assert check(sp.Eq(sp.sqrt(p**2 + 2 * p + 1), p + 1)).verdict == "proved"
    assert check(sp.Eq(sp.sqrt(x**2 + 2 * x + 1), x + 1)).verdict == "refuted"
    assert check(sp.Eq(sp.sqrt(x**2), x), assume=x > 0).verdict == "proved"
    assert check(sp.Eq(abs(x) ** 2, x**2)) and not check(sp.Eq(abs(z) ** 2, z**2))
    assert not check(sp.Eq(abs(x) ** 2, x**2), assume="x complex")
    alpha = sp.Symbol("α_1")
    assert not check(sp.Eq(abs(alpha) ** 2, alpha**2), assume=r"\alpha_{1}\in\mathbb{C}")
    assert check(sp.Eq(sp.cos(2 * sp.pi * k + x, evaluate=False), sp.cos(x)))


@pytest.mark.parametrize(
    "name", ["e", "i", "pi", "gamma", "Gamma", "ab", "x_1", r"\alpha_{1}", "λ", "x'", "d", "inf", "sn", "Ai"]
)
def test_any_name_is_one_symbol(name):
    symbol, other = sp.Symbol(name), sp.Symbol("x1")
    found = check(sp.Eq(symbol * sp.gamma(other) * sp.I, sp.E * sp.pi * other))
    assert found.witness.at.keys() == {name, "x1"}
    e = sp.Integral(symbol * other * t * sp.I * sp.pi, (t, 0, 2))
    assert derive(e).to_sympy() == e.doit()


def test_an_undefined_function_declares_itself():
    u = sp.Function("u")(x, t)
    heat = sp.Eq(u.diff(t), u.diff(x, 2))
    assert check(sp.Eq(u.diff(t, 2), u.diff(x, 4)), given=heat).verdict == "proved"
    assert check(sp.Eq(u.diff(t, 2), u.diff(x, 3)), given=heat).verdict == "refuted"


def test_derive_returns_the_callers_symbols():
    w = sp.Symbol("omega", positive=True)
    form = derive(sp.Integral(1 / sp.cosh(w * x) ** 2, (x, -sp.oo, sp.oo)))
    assert sp.sympify(form) == 2 / w and form.conditions == ["omega > 0"]


@pytest.mark.parametrize(
    "statement",
    [
        sp.Eq(x + x, 2 * x),
        sp.Eq(sp.mathieus(1, y, x), x),
        sp.Eq(sp.Integral(x, x), x),
        sp.Eq(sp.Symbol("n", even=True), x),
        sp.Eq(sp.Symbol("A", commutative=False), x),
        sp.Eq(x, sp.zoo),
        sp.Or(x > 0, x < 1),
    ],
    ids=str,
)
def test_what_would_change_its_meaning_is_refused(statement):
    with pytest.raises(InputError):
        check(statement)
