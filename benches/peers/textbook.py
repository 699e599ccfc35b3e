"""Times `frontproof check` on table integrals beside SymPy's `integrate`.

Usage: python3 benches/peers/textbook.py [STRIDE]   (by default every seventh integral of tests/cases/integrals.txt)

Times are CPU times. Ours is that of a whole process, which reads the statement, proves it and checks it by quadrature.
The ratios are given for that, and without the time of `check '1 = 1'`, since SymPy's start-up is not counted either.
SymPy's is that of the call alone, in a warm interpreter with an empty cache. It is told which symbols are positive or
whole, may leave out the conditions of convergence, and its answer is not checked.
"""

import json
import os
import re
import signal
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import sympy
from sympy.core.cache import clear_cache

BINARY = os.environ.get("FRONTPROOF", "target/release/frontproof")
CASES = Path("tests/cases/integrals.txt")
RUNS = 3
PATIENCE = 5.0

FUNCTIONS = {
    "integral": lambda body, var, low, high: sympy.Integral(body, (var, low, high)),
    "inf": sympy.oo,
    "pi": sympy.pi,
    "e": sympy.E,
    "i": sympy.I,
    "abs": sympy.Abs,
    "max": sympy.Max,
    "arcsin": sympy.asin,
    "arccos": sympy.acos,
    "arctan": sympy.atan,
    "arsinh": sympy.asinh,
    "artanh": sympy.atanh,
    "root": lambda order, x: sympy.root(x, order),
    "heaviside": sympy.Heaviside,
    "dirac": sympy.DiracDelta,
}


class Impatient(BaseException):
    """Not an `Exception`, which SymPy would catch."""


@dataclass
class Timing:
    ours: float
    theirs: float
    found: bool


def run(statement: str, assumptions: list[str]) -> tuple[float, dict[str, Any]]:
    command = [BINARY, "check", "--format=json", *(f"--assume={text}" for text in assumptions), "--", statement]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime, json.loads(output)


def symbol(name: str, assumptions: list[str]) -> sympy.Symbol:
    """A symbol with as much of the assumptions as SymPy's own can hold."""
    own = [text for text in assumptions if re.search(rf"\b{name}\b", text)]
    if any("complex" in text for text in own):
        return sympy.Symbol(name)
    kinds = {"integer": any("whole" in text or "integer" in text for text in own)}
    kinds["positive"] = any(re.search(r"^0 < |> (0|1|1/2)$|>= 1$", text) for text in own)
    kinds["nonnegative"] = any(text.endswith(">= 0") for text in own)
    return sympy.Symbol(name, real=True, **{kind: True for kind, holds in kinds.items() if holds})


def translated(reading: str, assumptions: list[str]) -> sympy.Expr:
    left = reading.split(" = ")[0]
    names = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", left))
    return sympy.sympify(left, locals={name: symbol(name, assumptions) for name in names} | FUNCTIONS)


def give_up(*_: object) -> NoReturn:
    raise Impatient


def with_sympy(integral: sympy.Expr) -> tuple[float, bool]:
    """The time that SymPy takes, and whether it finds a closed form."""
    clear_cache()
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        found = not integral.doit(conds="none").has(sympy.Integral)
    except (Impatient, Exception):  # noqa: BLE001
        found = False
    signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - start, found


def summary(label: str, timings: list[Timing], start_up: float) -> str:
    ours = statistics.median(timing.ours for timing in timings)
    theirs = statistics.median(timing.theirs for timing in timings)
    ratio = statistics.median(timing.theirs / timing.ours for timing in timings)
    net = statistics.median(timing.theirs / max(timing.ours - start_up, 1e-4) for timing in timings)
    return f"{label:18} {len(timings):4}  {1000 * ours:7.1f} ms  {1000 * theirs:7.1f} ms  {ratio:12.1f}  {net:16.1f}"


def main() -> None:
    stride = int(sys.argv[1]) if len(sys.argv) > 1 else 7
    lines = [line.split(" :: ")[1:] for line in CASES.read_text().splitlines() if line.startswith("proved")]
    signal.signal(signal.SIGPROF, give_up)
    # The first call builds SymPy's table of Meijer's functions.
    with_sympy(translated("integral(sin(x)/x^(1/3), x, 0, inf)", []))
    timings = []
    for statement, *assumptions in lines[::stride]:
        runs = [run(statement, assumptions) for _ in range(RUNS)]
        ours, judgement = min(seconds for seconds, _ in runs), runs[0][1]
        if judgement["verdict"] != "proved":
            raise SystemExit(f"{statement} is not proved")
        timings.append(Timing(ours, *with_sympy(translated(judgement["reading"], assumptions))))
        note = "" if timings[-1].found else "  (not found)"
        print(f"{1000 * ours:7.1f} ms {1000 * timings[-1].theirs:7.1f} ms  {judgement['reading'][:80]}{note}")
    print(f"\nSymPy {sympy.__version__:12} {'':4}  {'frontproof':>10}  {'SymPy':>10}  median ratio  without start-up")
    start_up = min(run("1 = 1", [])[0] for _ in range(5 * RUNS))
    print(summary("all", timings, start_up))
    print(summary("found by SymPy", [timing for timing in timings if timing.found], start_up))
    print(f"start-up: {1000 * start_up:.1f} ms")


if __name__ == "__main__":
    main()
