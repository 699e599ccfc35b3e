"""The arguments of a call, as the options of a command."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypedDict, Union

from . import _numbers
from ._errors import InputError

if TYPE_CHECKING:
    from ._sympy import Translator


class Symbolic(Protocol):
    """A SymPy expression or relation."""

    @property
    def free_symbols(self) -> Any: ...


Formula = Union[str, int, float, complex, Fraction, Decimal, _numbers.Complex, Symbolic]
Formulas = Union[Formula, Iterable[Formula]]
Path = Union[str, "os.PathLike[str]"]


class Medium(TypedDict, total=False):
    """The options of the same names, which choose the medium of a front."""

    vary: str
    kappa: Formula
    shape: Formula
    reaction: Formula
    diffusion: Formula
    states: Formulas


class Setting(Medium, total=False):
    """`from_` is the option `--from`."""

    from_: Path
    notation: str


def _is_symbolic(thing: object) -> bool:
    """SymPy is slow to import, and whoever passes its objects has done so."""
    return "sympy" in sys.modules and isinstance(thing, sys.modules["sympy"].Basic)


def listed(things: Any) -> list[Any]:
    """One formula may stand for a list of one."""
    is_one = isinstance(things, (str, bytes, _numbers.Complex)) or not isinstance(things, Iterable)
    return [things] if is_one or _is_symbolic(things) else list(things)


def _symbolic(things: Iterable[object]) -> Iterator[object]:
    for thing in things:
        if isinstance(thing, dict):
            yield from _symbolic(thing.items())
        elif isinstance(thing, (list, tuple)):
            yield from _symbolic(thing)
        elif _is_symbolic(thing):
            yield thing


def point(at: Mapping[Any, Any] | None) -> dict[Any, Any]:
    if at is not None and not isinstance(at, Mapping):
        raise InputError(f"`at` is a dict of names and values, such as {{'x': '1/3'}}, and not {at!r}")
    return dict(at or {})


class Writer:
    """Writes the inputs of one call, all of which it is shown first."""

    def __init__(self, *inputs: object) -> None:
        self.translator: Translator | None = None
        if "sympy" in sys.modules and (symbolic := list(_symbolic(inputs))):
            from ._sympy import Translator

            self.translator = Translator(symbolic)

    def text(self, thing: object) -> str:
        if isinstance(thing, str):
            return thing
        if self.translator and _is_symbolic(thing):
            return str(self.translator.text(thing))
        if (number := _numbers.write(thing)) is not None:
            return number
        if isinstance(thing, bool):
            raise InputError(f"Python has already made this `{thing}`; write a string, or SymPy's Eq(left, right)")
        raise InputError(f"a formula is a string, a number or a SymPy expression, and not {type(thing).__name__}")

    def option(self, name: str, values: Iterable[object]) -> list[str]:
        return [f"--{name}={self.text(value)}" for value in values]

    def at(self, at: Mapping[Any, Any]) -> list[str]:
        """A list of values is joined by commas."""
        return [f"--at={self.text(name)}={','.join(map(self.text, listed(value)))}" for name, value in at.items()]

    def setting(self, setting: Mapping[str, Any], known: type) -> list[str]:
        options = []
        for name, value in setting.items():
            if name not in known.__annotations__:
                raise TypeError(f"unexpected keyword argument {name!r}")
            if value is not None:
                text = path(value) if name == "from_" else ",".join(map(self.text, listed(value)))
                options.append(f"--{name.rstrip('_')}={text}")
        return options

    def assumptions(self, given: Iterable[object]) -> list[str]:
        """Those that SymPy's symbols bring, beside the ones that are given."""
        return self.translator.assumptions(map(self.text, given)) if self.translator else []

    def functions(self) -> list[str]:
        return self.translator.functions() if self.translator else []

    def symbols(self) -> dict[str, Any]:
        return self.translator.symbols() if self.translator else {}


def path(thing: object) -> str:
    if not isinstance(thing, (str, os.PathLike)):
        raise InputError(f"a path is a string or a Path, and not {type(thing).__name__}")
    return os.fsdecode(thing)
