"""Each function runs the command of its name, and reads the JSON that it prints."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _numbers
from ._input import Formula, Formulas, Medium, Path, Setting, Writer, listed, path, point
from ._numbers import Estimate, Value
from ._results import Audit, ClosedForm, Judgement, Simulation, Table
from ._worker import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

_JSON = "--format=json"
# Numbers that are not certified come as JSON's numbers, and keep their digits too.
_EXACTLY = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal)


def check(
    statement: Formula,
    assume: Formulas = (),
    given: Formulas = (),
    functions: Formulas = (),
    *,
    lagrangian: Formula | None = None,
    notation: str | None = None,
) -> Judgement:
    """Judges an equation or an inequality. A symbol without an assumption is real.

    `functions` declares unknown functions such as `u(x,t)`, and `given` lists the equations that they obey.
    """
    assume, given, functions = listed(assume), listed(given), listed(functions)
    writer = Writer(statement, assume, given, functions, lagrangian)
    declared = [writer.text(function) for function in functions]
    names = {head.partition("(")[0] for head in declared}
    declared += [head for head in writer.functions() if head.partition("(")[0] not in names]
    options = [
        *writer.option("assume", [*writer.assumptions(assume), *assume]),
        *writer.option("given", given),
        *writer.option("function", declared),
        *writer.option("lagrangian", [] if lagrangian is None else [lagrangian]),
        *writer.option("notation", [] if notation is None else [notation]),
    ]
    return Judgement(json.loads(run(["check", _JSON, *options, "--", writer.text(statement)])), writer.symbols())


def assert_holds(claim: Formula | Path, *arguments: Any, **options: Any) -> None:
    """Fails a test, with the witness, unless a statement holds or a `.tex` or `.toml` file passes its audit.

    The other arguments are those of `check` or of `audit`.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    result: Audit | Judgement
    if isinstance(claim, os.PathLike) or isinstance(claim, str) and claim.endswith((".tex", ".toml")):
        result = audit(claim, *arguments, **options)
    else:
        result = check(claim, *arguments, **options)
    if not result:
        raise AssertionError(repr(result))


def evaluate(
    formula: Formula,
    at: Mapping[Any, Formula] | None = None,
    digits: int = 30,
    *,
    tol: float = 1e-8,
    **setting: Unpack[Setting],
) -> Value:
    """A value in which every digit is right: a `Decimal`, or a `Complex` of two.

    A quantity of the PDE, such as `c_pde`, gives an `Estimate` to the relative tolerance `tol`.
    """
    at = point(at)
    writer = Writer(formula, at, setting)
    options = [*writer.at(at), f"--digits={digits}", f"--tol={tol}", *writer.setting(setting, Setting)]
    printed = run(["eval", _JSON, *options, "--", writer.text(formula)], reads_files="from_" in setting)
    found = _EXACTLY.decode(printed)
    if "error" not in found:
        return _numbers.read(found["value"])
    estimate = Estimate(found["value"])
    estimate.error = float(found["error"])
    return estimate


def derive(
    formula: Formula,
    assume: Formulas = (),
    at: Mapping[Any, Formula] | None = None,
    *,
    general: bool = False,
    **setting: Unpack[Setting],
) -> ClosedForm:
    """The closed form of an integral, a sum, a limit or a quantity. `general` keeps u1, u3, k and D as symbols."""
    assume, at = listed(assume), point(at)
    writer = Writer(formula, assume, at, setting)
    own = writer.assumptions(assume)
    options = [*writer.option("assume", [*own, *assume]), *writer.at(at), *writer.setting(setting, Setting)]
    options += ["--general"] if general else []
    found = json.loads(run(["derive", _JSON, *options, "--", writer.text(formula)], reads_files="from_" in setting))
    declarations = [condition for condition in own if condition.endswith(" real")]
    conditions = [condition for condition in found["conditions"] if condition not in declarations]
    return ClosedForm(found["forms"], conditions, writer.symbols())


def audit(
    *paths: Path, only: str | Iterable[str] = (), source: Path | None = None, skip_simulations: bool = False
) -> Audit:
    """Judges a manuscript or derivation files, or with no path the bundled paper."""
    options = Writer().option("only", listed(only))
    options += [] if source is None else [f"--source={path(source)}"]
    options += ["--skip-simulations"] if skip_simulations else []
    return Audit(json.loads(run(["audit", _JSON, *options, "--", *map(path, paths)], reads_files=True)))


def table(
    columns: Formulas,
    at: Mapping[Any, Formulas] | None = None,
    digits: int = 30,
    *,
    tol: float = 1e-8,
    **setting: Unpack[Setting],
) -> Table:
    """Formulas over a grid. A name takes a value, several, or a range such as `1:100:50log`. The last runs fastest."""
    columns, grid = listed(columns), {name: listed(values) for name, values in point(at).items()}
    writer = Writer(columns, grid, setting)
    options = [*writer.at(grid), f"--digits={digits}", f"--tol={tol}", *writer.setting(setting, Setting)]
    printed = run(["table", _JSON, *options, "--", *map(writer.text, columns)], reads_files="from_" in setting)
    found = _EXACTLY.decode(printed)
    rows = (
        {name: _numbers.read(cell) if isinstance(cell, str) else cell for name, cell in row.items()}
        for row in found["rows"]
    )
    return Table(found["columns"], rows)


def simulate(
    at: Mapping[Any, Formula] | None = None,
    *,
    tol: float = 1e-8,
    scheme: str = "spectral",
    dx: float | None = None,
    dt: float | None = None,
    periods: int | None = None,
    **medium: Unpack[Medium],
) -> Simulation:
    """The mean speed of a front in the PDE. `dx`, `dt` and `periods` are for the scheme `euler`."""
    at = point(at)
    writer = Writer(at, medium)
    method = {"tol": tol, "scheme": scheme, "dx": dx, "dt": dt, "periods": periods}
    options = [f"--{name}={value}" for name, value in method.items() if value is not None]
    found = json.loads(run(["simulate", _JSON, *writer.at(at), *options, *writer.setting(medium, Medium)]))
    return Simulation(found["outcome"], found["speed"], found["error"])
