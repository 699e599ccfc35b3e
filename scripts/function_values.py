#!/usr/bin/env python3
"""Prints mpmath's values of the special functions: off the real axis, on each cut and on both sides of it.

usage: scripts/function_values.py > tests/data/function-values.txt
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import mpmath as mp

mp.mp.dps = 40
DIGITS = 20
# Every cut lies on an axis, and passes through one of these points.
REAL = ["5/16", "-5/16", "37/16", "-37/16"]
IMAGINARY = ["5/16*i", "-5/16*i", "37/16*i", "-37/16*i"]
GENERAL = ["3/4+5/4*i", "-9/4-1/2*i"]
BESIDE = "1/2^24"

Function = Callable[..., Any]


def jacobi(kind: str) -> Function:
    return lambda u, k: mp.ellipfun(kind, u, m=k * k)


def epsilon(u: Any, k: Any) -> Any:
    return mp.quad(lambda t: mp.ellipfun("dn", t, m=k * k) ** 2, [u * step / 3 for step in range(4)])


def amplitude(u: Any, k: Any) -> Any:
    return mp.quad(lambda t: mp.ellipfun("dn", t, m=k * k), [u * step / 3 for step in range(4)])


def principal(function: Function) -> Function:
    """mpmath passes a pole on the path on one side, and we take the mean of both."""
    return lambda *args: mp.re(function(*args)) if all(mp.im(arg) == 0 for arg in args) else function(*args)


def hyper(above: int) -> Function:
    return lambda *args: mp.hyper(args[:above], args[above:-1], args[-1])


OTHER_NAMES: dict[str, Function] = {
    "Gamma": mp.gamma, "hurwitz": mp.zeta, "zetadiff": lambda n, s, a: mp.zeta(s, a, int(n)), "lerch": mp.lerchphi,
    "LambertW": mp.lambertw, "LambertWm": lambda z: mp.lambertw(z, -1), "factorial2": mp.fac2, "pochhammer": mp.rf,
    "Beta": mp.beta, "uppergamma": mp.gammainc, "lowergamma": lambda a, z: mp.gamma(a) - mp.gammainc(a, z),
    "betainc": lambda a, b, z: mp.betainc(a, b, 0, z),
    "Ei": mp.ei, "Si": mp.si, "Ci": mp.ci, "Shi": mp.shi, "Chi": mp.chi,
    "Ein": lambda z: mp.quad(lambda t: -mp.expm1(-t) / t, [0, z]),
    "Cin": lambda z: mp.quad(lambda t: 2 * mp.sin(t / 2) ** 2 / t, [0, z]),
    "dawson": lambda z: mp.quad(lambda t: mp.exp(t * t - z * z), [0, z]),
    "faddeeva": lambda z: mp.exp(-z * z) * mp.erfc(-1j * z),
    "Ai": mp.airyai, "Bi": mp.airybi,
    "airyaiprime": lambda z: mp.airyai(z, 1), "airybiprime": lambda z: mp.airybi(z, 1),
    "sphericalj": lambda n, z: mp.sqrt(mp.pi / 2) * mp.besselj(n + 0.5, z) / mp.sqrt(z),
    "sphericaly": lambda n, z: mp.sqrt(mp.pi / 2) * mp.bessely(n + 0.5, z) / mp.sqrt(z),
    "hyp1f1r": lambda a, b, z: mp.hyp1f1(a, b, z) * mp.rgamma(b), "hyp4f3": hyper(4),
    "hyp2f1r": lambda a, b, c, z: mp.hyp2f1(a, b, c, z) * mp.rgamma(c),
    "legenp3": lambda n, m, z: mp.legenp(n, m, z, type=3), "legenq3": lambda n, m, z: mp.legenq(n, m, z, type=3),
    "ellipeinc": mp.ellipe, "ellippi": principal(mp.ellippi), "ellippiinc": principal(mp.ellippi),
    "elliprj": principal(mp.elliprj), "jacobiepsilon": epsilon, "am": amplitude,
}  # fmt: skip
JACOBI = ["sn", "cn", "dn", "ns", "nc", "nd", "sc", "sd", "cs", "cd", "ds", "dc"]

# In each call `z` takes the points in turn.
CUT_ALONG_REAL_AXIS = """
log(z) sqrt(z) asin(z) acos(z) acosh(z) atanh(z) asec(z) acsc(z) acoth(z) asech(z) LambertW(z) LambertWm(z) loggamma(z)
uppergamma(1/3,z) uppergamma(-2,z) lowergamma(1/3,z) betainc(1/3,3/5,z) Ei(z) expint(1,z) expint(2/3,z) li(z) Ci(z)
Chi(z) hurwitz(5/3,z) zetadiff(2,5/3,z) polylog(2,z) polylog(4/3,z) lerch(z,5/3,2/3) lerch(1/3,5/3,z) besselj(1/3,z)
bessely(1/3,z) bessely(1,z) besseli(1/3,z) besselk(1/3,z) besselk(0,z) hankel1(1/3,z) hankel2(2,z) sphericalj(2,z)
sphericaly(2,z) hyperu(1/3,3/5,z) hyperu(1/3,2,z) whitm(1/3,3/5,z) whitw(1/3,3/5,z) hyp2f1(1/3,3/5,6/7,z)
hyp2f1(1/3,1/3,2/3,z) hyp2f1(1/3,4/3,2/3,z) hyp2f1r(1/3,3/5,-6/7,z) legendre(4/3,z) legenp(4/3,3/5,z) legenp(3,1,z)
legenq(4/3,3/5,z) legenq(2,0,z) legenp3(4/3,3/5,z) legenq3(4/3,3/5,z) chebyt(4/3,z) chebyu(4/3,z) gegenbauer(4/3,3/5,z)
jacobi(4/3,3/5,6/7,z) ellipk(z) ellipe(z) ellipf(1,z) ellipf(4,z) ellipeinc(1,z) ellipeinc(4,z) ellippi(z,1/3)
ellippiinc(z,1,1/3) ellippiinc(z,4,1/3) elliprf(z,1,2) elliprc(z,2) elliprc(2,z) elliprd(z,1,2) elliprd(1,2,z)
elliprj(1,2,3,z) elliprg(z,1,2)
"""
CUT_ALONG_IMAGINARY_AXIS = "atan(z) asinh(z) acot(z) acsch(z)"
WITHOUT_CUT = """
Gamma(z) rgamma(z) digamma(z) polygamma(2,z) barnesg(z) harmonic(z) Beta(z,1/3) binomial(z,1/3) binomial(z,3)
pochhammer(z,1/3) pochhammer(z,-2) factorial2(z) zeta(z) hurwitz(z,2/3) zetadiff(1,z,1) bernpoly(5,z) eulerpoly(4,z)
erf(z) erfc(z) erfi(z) dawson(z) faddeeva(z) fresnelc(z) fresnels(z) Ein(z) Cin(z) Si(z) Shi(z) sinc(z)
Ai(z) Bi(z) airyaiprime(z) airybiprime(z) besselj(z,2) besselk(z,2) hyp0f1(1/3,z) hyp1f1(1/3,3/5,z) hyp1f1r(1/3,-3/5,z)
hyp1f2(1/3,3/5,6/7,z) hyp2f2(1/3,2,3/5,6/7,z) hyp2f3(1/3,2,3/5,6/7,3,z) hyp3f2(1/3,2,3/5,6/7,3,z/4)
hyp4f3(-3,1/3,2,3/5,6/7,3,5,z) pcfd(1/3,z) hermite(5,z) hermite(1/3,z) laguerre(4,3/5,z) laguerre(4/3,3/5,z)
legendre(5,z) chebyt(5,z) chebyu(5,z) gegenbauer(4,3/5,z) jacobi(4,3/5,6/7,z) ellipf(z,1/3) ellipeinc(z,1/3)
sn(2/3,z) cn(2/3,z) dn(2/3,z)
""" + " ".join(f"{kind}(z,3/5)" for kind in JACOBI)
AT_ONE_POINT = """
erfinv(5/16) erfinv(-9/10) bernoulli(12) eulernum(10) stieltjes(2) agm(1,3) agm(2,1+i) spherharm(3,-2,1,2)
spherharm(2,1,2,1) am(7,3/5) am(-2,3/2) jacobiepsilon(7,3/5) jacobiepsilon(3,3/2) jacobiepsilon(1+i,3/5)
ellippiinc(1/3,1+i,1/2)
"""


def number(text: str) -> Any:
    """A sum of fractions, each perhaps times `i`."""
    total = mp.mpf(0)
    for term in filter(None, text.replace("-", "+-").split("+")):
        size = term.removesuffix("i").removesuffix("*") or "1"
        top, _, bottom = size.replace("2^24", str(2**24)).partition("/")
        total += mp.mpf(top) / mp.mpf(bottom or 1) * (1j if term.endswith("i") else 1)
    return total


def line(call: str, point: str) -> str:
    name, _, rest = call.removesuffix(")").partition("(")
    function = jacobi(name) if name in JACOBI else OTHER_NAMES.get(name) or getattr(mp, name)
    texts = rest.split(",")
    places = {"z": number(point), "z/4": number(point) / 4}
    value = mp.mpc(mp.chop(function(*[places[text] if text in places else number(text) for text in texts]), 1e-30))
    written = ",".join(text.replace("z", point if text == "z" else f"({point})") for text in texts)
    return f"{name}({written}) = {mp.nstr(value.real, DIGITS)} {mp.nstr(value.imag, DIGITS)}"


def lines() -> Iterator[str]:
    for calls, axis, across in [(CUT_ALONG_REAL_AXIS, REAL, "*i"), (CUT_ALONG_IMAGINARY_AXIS, IMAGINARY, "")]:
        points = [point + side for point in axis for side in ["", f"+{BESIDE}{across}", f"-{BESIDE}{across}"]]
        yield from (line(call, point) for call in calls.split() for point in points + GENERAL[:1])
    yield from (line(call, point) for call in WITHOUT_CUT.split() for point in [REAL[0], REAL[3], *GENERAL])
    yield from (line(call, "0") for call in AT_ONE_POINT.split())


if __name__ == "__main__":
    print(f"# Real and imaginary parts by mpmath {mp.__version__}. Written by scripts/function_values.py.")
    for text in lines():
        print(text, flush=True)
