"""Python's numbers as exact text, and the engine's digits as Python's numbers."""

from __future__ import annotations

import numbers
import re
from decimal import Decimal, InvalidOperation
from typing import NamedTuple, Union

from ._errors import InputError, LimitError

# Past this power of ten a number is written with an exponent.
_POSITIONAL_REACH = 40
_DECIMAL = r"[\d.]+(?:e-?\d+)?"
_COMPLEX = re.compile(rf"(?:(-?{_DECIMAL}) )?([-+]?) ?({_DECIMAL})i")


class Complex(NamedTuple):
    """A complex value, each of whose parts has all its digits right."""

    real: Decimal
    imag: Decimal

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


class Estimate(Decimal):
    """A value that is not certified, such as `c_pde`. `error` estimates its absolute error."""

    error: float

    def __repr__(self) -> str:
        return f"Estimate({self} ± {self.error:g})"

    def __reduce__(self) -> tuple[type[Estimate], tuple[str], dict[str, float]]:  # type: ignore[override]
        return Estimate, (str(self),), {"error": self.error}


Value = Union[Decimal, Complex]


def read(text: str) -> Value:
    try:
        if parts := _COMPLEX.fullmatch(text):
            return Complex(Decimal(parts[1] or 0), Decimal(parts[2] + parts[3]))
        return Decimal(text)
    except InvalidOperation:
        raise LimitError(f"the value is {text}, which is past the range of a Decimal") from None


def write(number: object) -> str | None:
    """The exact text of a number. A float means its shortest decimal. Anything else gives None."""
    if isinstance(number, bool):
        return None
    if isinstance(number, Decimal):
        return _decimal(number)
    if isinstance(number, numbers.Rational):
        # `str` refuses long integers.
        top, bottom = (format(Decimal(int(part)), "f") for part in (number.numerator, number.denominator))
        return top if bottom == "1" else f"{top}/{bottom}"
    if (binary := getattr(number, "_mpf_", None)) and binary[1]:
        sign, mantissa, exponent, _ = binary
        return f"{'-' * sign}{write(int(mantissa))}*2^({exponent})"
    if isinstance(number, numbers.Real):
        return _decimal(Decimal(str(number)))
    if isinstance(number, (numbers.Complex, Complex)):
        return f"({write(number.real)}) + ({write(number.imag)})*sqrt(-1)"
    return None


def _decimal(number: Decimal) -> str:
    if not number.is_finite():
        raise InputError(f"{number} is not a finite number")
    if abs(number.adjusted()) <= _POSITIONAL_REACH:
        return format(number, "f")
    mantissa, exponent = format(number, "e").split("e")
    return f"{mantissa}*10^({int(exponent)})"
