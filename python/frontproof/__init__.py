"""Checks the mathematics of a physics paper.

>>> import frontproof
>>> frontproof.check(r"\\sqrt{x^2} = x", assume=["x > 0"]).verdict
'proved'
>>> frontproof.evaluate("sqrt(x)", at={"x": "2"}, digits=20)
Decimal('1.4142135623730950488')
"""

from ._api import assert_holds, audit, check, derive, evaluate, simulate, table
from ._errors import (
    AccuracyError,
    Error,
    FileError,
    FrontproofWarning,
    InputError,
    InternalError,
    LimitError,
    UndefinedError,
)
from ._native import __version__
from ._numbers import Complex, Estimate
from ._results import Audit, Claim, ClosedForm, Judgement, Simulation, Table, Witness

__all__ = [
    "AccuracyError",
    "Audit",
    "Claim",
    "ClosedForm",
    "Complex",
    "Error",
    "Estimate",
    "FileError",
    "FrontproofWarning",
    "InputError",
    "InternalError",
    "Judgement",
    "LimitError",
    "Simulation",
    "Table",
    "UndefinedError",
    "Witness",
    "__version__",
    "assert_holds",
    "audit",
    "check",
    "derive",
    "evaluate",
    "simulate",
    "table",
]
