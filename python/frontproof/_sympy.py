"""SymPy's expressions as plain text. Only what is listed here is taken, so that nothing changes its meaning."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from . import _numbers
from ._errors import InputError

# Each entry is SymPy's name, ours where it differs, and the number of arguments where that is not 1.
_LISTED = """
    exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc sign floor arg digamma zeta LambertW
    erf erfc erfi Ei Si Ci asin:arcsin acos:arccos atan:arctan asinh:arsinh acosh:arcosh atanh:artanh Abs:abs
    ceiling:ceil re:Re im:Im conjugate:conj gamma:Gamma elliptic_k:ellipk elliptic_e:ellipe beta:Beta/2 binomial/2
    polygamma/2 zeta:hurwitz/2 polylog/2 besselj/2 bessely/2 besseli/2 besselk/2
    acot asec acsc acoth asech acsch erfinv fresnelc fresnels li Shi Chi loggamma harmonic airyai airybi airyaiprime
    airybiprime DiracDelta RisingFactorial:pochhammer/2 uppergamma/2 lowergamma/2 expint/2 hankel1/2 hankel2/2
    jn:sphericalj/2 yn:sphericaly/2 elliptic_f:ellipf/2 elliptic_e:ellipeinc/2 elliptic_pi:ellippi/2 legendre/2
    chebyshevt/2 chebyshevu/2 hermite/2 laguerre:laguerre0/2 assoc_laguerre:laguerre/3 assoc_legendre:legenp/3
    gegenbauer/3 jacobi/4
"""
FUNCTIONS = {
    (theirs, int(count or 1)): ours or theirs
    for theirs, ours, count in re.findall(r"(\w+)(?::(\w+))?(?:/(\d))?", _LISTED)
}
_HYPERGEOMETRIC = {(0, 1), (1, 1), (1, 2), (2, 1), (2, 2), (2, 3), (3, 2), (4, 3)}
_CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "exp(1)",
    sympy.oo: "inf",
    -sympy.oo: "(-inf)",
    sympy.EulerGamma: "EulerGamma",
    sympy.Catalan: "Catalan",
    sympy.GoldenRatio: "((1 + sqrt(5))/2)",
}
_RESERVED = {*FUNCTIONS.values(), *_CONSTANTS.values(), *"sqrt max min integral sum product limit diff and".split()}
_RELATIONS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_SIGNS = {"positive": "> 0", "negative": "< 0", "nonnegative": ">= 0", "nonpositive": "<= 0"}
_UNDERSTOOD = {"complex", "real", "extended_real", "finite", "integer", *_SIGNS}
_NAME = re.compile("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*")
_DOUBLE_BITS = 53


class Translator:
    """Writes the expressions of one call, which share their names."""

    def __init__(self, expressions: Iterable[Any]) -> None:
        self._names: dict[Any, str] = {}
        whole = sympy.Tuple(*expressions)
        self._free = sorted(whole.free_symbols, key=sympy.default_sort_key)
        self._calls = sorted(whole.atoms(AppliedUndef), key=sympy.default_sort_key)
        for thing in [*self._free, *sorted(whole.atoms(sympy.Symbol), key=sympy.default_sort_key)]:
            self.name(thing)
        for call in self._calls:
            self.name(call.func)

    def name(self, thing: Any) -> str:
        """Our name for a symbol or a function: its own, unless that is taken or would be misread."""
        if thing not in self._names:
            names = itertools.chain([_spelt(str(thing.name))], (f"s{number}" for number in itertools.count(1)))
            taken = {*self._names.values(), *_RESERVED}
            self._names[thing] = next(name for name in names if _NAME.fullmatch(name) and name not in taken)
        return self._names[thing]

    def symbols(self) -> dict[str, Any]:
        return {self.name(symbol): symbol for symbol in self._free}

    def assumptions(self, written: Iterable[str]) -> list[str]:
        """What the symbols were made with. This also declares their names, so that `abc` or `e` is one symbol.

        A symbol without assumptions is not called real if it occurs in a `written` one that speaks of complex numbers.
        """
        words = (set(re.findall(r"\w+", _spelt(text.replace("\\", " ")))) for text in written)
        left_open = {word for found in words if found & {"complex", "C", "mathbbC"} for word in found}
        stated = [symbol for symbol in self._free if symbol.is_complex or self.name(symbol) not in left_open]
        found = [condition for symbol in stated for condition in _conditions(symbol, self.name(symbol))]
        for call in self._calls:
            if call.func.default_assumptions.get("complex") and not call.is_real:
                found.append(f"{self.name(call.func)} complex")
        return found

    def functions(self) -> list[str]:
        """Each undefined function, with the variables of its first call at plain symbols."""
        heads: dict[Any, str] = {}
        for call in self._calls:
            if all(arg.is_Symbol for arg in call.args):
                heads.setdefault(call.func, self.text(call))
        return list(heads.values())

    def text(self, e: Any) -> str:
        if isinstance(e, sympy.Rel):
            return f"{self.text(e.lhs)} {_RELATIONS[e.rel_op]} {self.text(e.rhs)}"
        if isinstance(e, sympy.And):
            return " and ".join(map(self.text, e.args))
        if isinstance(e, sympy.logic.boolalg.BooleanAtom):
            raise InputError(f"SymPy has already made this `{e}`; write Eq(left, right, evaluate=False)")
        if isinstance(e, sympy.Symbol):
            return self.name(e)
        if isinstance(e, sympy.Rational):
            return str(_numbers.write(e))
        if isinstance(e, sympy.Float):
            return str(_numbers.write(float(e) if e._prec == _DOUBLE_BITS and float(e) == e else Decimal(str(e))))
        if e is sympy.I:
            return "sqrt(-1)" if "i" in self._names.values() else "i"
        if e in _CONSTANTS:
            return _CONSTANTS[e]
        if isinstance(e, sympy.Add):
            return " + ".join(map(self.text, e.as_ordered_terms())).replace("+ -", "- ")
        if isinstance(e, sympy.Mul) or isinstance(e, sympy.Pow) and _is_divisor(e):
            return self._product(sympy.Mul.make_args(e))
        if isinstance(e, sympy.Pow):
            return self._power(e.base, e.exp)
        if isinstance(e, (sympy.Integral, sympy.Sum, sympy.Limit, sympy.Derivative)):
            return self._calculus(e)
        return self._call(e)

    def _closed(self, e: Any) -> str:
        text = self.text(e)
        return text if text.isalnum() or e.is_Function else f"({text})"

    def _product(self, factors: Iterable[Any]) -> str:
        sign, above, below = "", [], []
        for factor in factors:
            if factor.is_Rational:
                sign = "-" if (factor < 0) != (sign == "-") else ""
                above += [str(_numbers.write(abs(factor.p)))] * (abs(factor.p) != 1)
                below += [str(_numbers.write(factor.q))] * (factor.q != 1)
            elif factor.is_Pow and _is_divisor(factor):
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self._power(*factor.args) if factor.is_Pow else self._closed(factor))
        return sign + "*".join(above or ["1"]) + (f"/({'*'.join(below)})" if below else "")

    def _power(self, base: Any, exponent: Any) -> str:
        if exponent is sympy.S.Half:
            return f"sqrt({self.text(base)})"
        return self._closed(base) if exponent is sympy.S.One else f"{self._closed(base)}^{self._closed(exponent)}"

    def _calculus(self, e: Any) -> str:
        text = self.text(e.args[0])
        if isinstance(e, sympy.Limit):
            _, variable, point, side = e.args
            side = "" if point.is_infinite or str(side) == "+-" else f", {side}"
            return f"limit({text}, {self.text(variable)}, {self.text(point)}{side})"
        word = "diff" if isinstance(e, sympy.Derivative) else type(e).__name__.lower()
        for bounds in e.args[1:]:
            if word != "diff" and len(bounds) != 3:
                raise InputError(f"`{e}` needs both its bounds")
            text = f"{word}({text}, {', '.join(map(self.text, bounds))})"
        return text

    def _call(self, e: Any) -> str:
        kind = type(e).__name__
        if isinstance(e, AppliedUndef):
            name = self.name(e.func)
        elif getattr(sympy, kind, None) is not type(e):
            raise InputError(f"`{kind}` is not one of SymPy's own functions")
        elif isinstance(e, sympy.factorial):
            return f"({self._closed(e.args[0])}!)"
        elif isinstance(e, (sympy.Max, sympy.Min)):
            *rest, text = map(self.text, e.args)
            for other in rest:
                text = f"{kind.lower()}({other}, {text})"
            return text
        elif isinstance(e, sympy.Heaviside) and len(e.pargs) == 1:
            return f"heaviside({self.text(e.args[0])})"
        elif isinstance(e, sympy.hyper) and (len(e.ap), len(e.bq)) in _HYPERGEOMETRIC:
            return f"hyp{len(e.ap)}f{len(e.bq)}({', '.join(map(self.text, [*e.ap, *e.bq, e.argument]))})"
        elif (kind, len(e.args)) in FUNCTIONS:
            name = FUNCTIONS[kind, len(e.args)]
        else:
            raise InputError(f"SymPy's `{kind}` is not supported, as in `{e}`")
        return f"{name}({', '.join(map(self.text, e.args))})"


def _is_divisor(power: Any) -> bool:
    return bool(power.exp.is_Rational and power.exp < 0)


def _spelt(text: str) -> str:
    """Text with its names as the engine reports them: `\\alpha_{1}` and `α_1` are `alpha1`."""

    def greek(letter: re.Match[str]) -> str:
        *_, case, _, word = ["", "", *unicodedata.name(letter[0], "").split()]
        word = word.lower().replace("lamda", "lambda")
        return word.title() if case == "CAPITAL" else word

    text = re.sub(r"[\\{}]", "", unicodedata.normalize("NFKC", text))
    return re.sub(r"_(\d+)(?![^\W_])", r"\1", re.sub("[Α-Ωα-ω]", greek, text))


def _conditions(symbol: Any, name: str) -> list[str]:
    """A fact that were dropped could put a witness outside the user's domain, so each is stated or refused."""
    facts = symbol.assumptions0
    stated = {fact: True for fact in _UNDERSTOOD if facts.get(fact)}
    if facts.get("zero") is False:
        stated["zero"] = False
    if sympy.Symbol(name, **stated).assumptions0 != facts:
        raise InputError(f"SymPy assumes more of `{symbol}` than its sign and that it is whole, real or complex")
    kind = "whole" if symbol.is_integer else "complex" if symbol.is_complex and not symbol.is_real else "real"
    signs = [sign for fact, sign in _SIGNS.items() if fact in stated] + ["!= 0"] * ("zero" in stated)
    return [f"{name} {word}" for word in [kind, *(["= 0"] if symbol.is_zero else signs[:1])]]


def read(text: str, symbols: dict[str, Any]) -> Any:
    """What the engine emits for SymPy, in the symbols that the caller gave."""
    e = sympy.sympify(text)
    return e.xreplace({symbol: symbols.get(symbol.name, symbol) for symbol in e.free_symbols})
