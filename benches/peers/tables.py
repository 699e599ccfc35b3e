"""Times rows of `frontproof table` beside mpmath and python-flint, and checks that they print the same digits.

Run from the repository's root, after `cargo build --release`. Times are CPU times on one core, the least of
several runs that alternate between the programs. A row is the period and the value, as text.
"""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import flint
import mpmath

BINARY = "target/release/frontproof"
MEDIUM = ["--vary", "u2", "--at", "u2=0.35", "--at", "A=0.1"]
FIRST, LAST = 1, 100

Peer = Callable[[int, int], list[str]]


@dataclass
class Usage:
    cpu: float
    wall: float


def command(column: str, rows: int, digits: int, jobs: int) -> list[str]:
    grid = ["--at", f"L={FIRST}:{LAST}:{rows}", "--digits", str(digits), "--jobs", str(jobs)]
    return [BINARY, "table", column, *MEDIUM, *grid]


def measure(column: str, rows: int, digits: int, jobs: int = 1) -> Usage:
    start = time.perf_counter()
    child = subprocess.Popen(command(column, rows, digits, jobs), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise SystemExit(f"{BINARY} failed")
    return Usage(usage.ru_utime + usage.ru_stime, time.perf_counter() - start)


def peak_megabytes(rows: int) -> float:
    """Reads the peak from Linux's /proc while the last rows wait in the pipe, since wait4 would count Python's own."""
    with subprocess.Popen(command("c_proj", rows, 50, 2), stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        for _ in range(rows - 2000):
            child.stdout.readline()
        with open(f"/proc/{child.pid}/status", encoding="ascii") as status:
            peak = next(line for line in status if line.startswith("VmHWM"))
        child.stdout.read()
    return int(peak.split()[1]) / 1024


def c_proj_flint(rows: int, digits: int) -> list[str]:
    """The closed form, with all that does not depend on L hoisted."""
    flint.ctx.dps = digits + 7
    u2, amplitude, pi = flint.arb(7) / 20, flint.arb(1) / 10, flint.arb.pi()
    c_squared = (1 - 2 * u2) ** 2 / 2
    scale = (2 * amplitude * (2 * pi * u2).sin() / (u2 * (1 - u2) * (1 - 2 * u2))) ** 2
    a, b, c, d, e = (1 - u2) ** 2, u2**2, (1 - 2 * u2) ** 2, 2 * pi**2, 8 * pi**2
    rate, cosine = 4 * flint.arb(2).sqrt() * pi**2, (4 * pi * u2).cos()
    step = flint.arb(LAST - FIRST) / (rows - 1)
    lines = []
    for index in range(rows):
        period = FIRST + step * index
        inverse = 1 / period
        square = inverse * inverse
        shifted = d * square
        loss = scale * (a + shifted) * (b + shifted) * (c + e * square) / ((rate * inverse).cosh() - cosine)
        speed = (c_squared - loss).sqrt()
        lines.append(f"{period.str(digits, radius=False)},{speed.str(digits, radius=False)}")
    return lines


def moment(z: Any, coefficients: list[int]) -> Any:
    """The integral of exp(zξ/√2) (-U') Q(U), for the polynomial Q with these coefficients."""
    total, term = 0, mpmath.mpf(1)
    for k, coefficient in enumerate(coefficients):
        total += coefficient * term
        term *= (k + 1 - z) / (k + 2)
    return total * mpmath.pi * z / mpmath.sinpi(z)


def c_avg2_mpmath(rows: int, digits: int) -> list[str]:
    """H1 to H5 in closed form, and the mean over a period by mpmath's quadrature."""
    mpmath.mp.dps = digits + 5
    tilt, amplitude, pi = mpmath.mpf(3) / 10, mpmath.mpf(1) / 10, mpmath.pi
    speed, norm = tilt / mpmath.sqrt(2), moment(tilt, [0, 1, -1]) / mpmath.sqrt(2)
    product = [0, 1, -3, 2]

    def row(period: Any) -> str:
        y = 2j * mpmath.sqrt(2) * pi / period
        first = -1j * amplitude * (tilt + y) / y * moment(tilt + y, [0, -1, 1]) / norm
        size = (amplitude * period / pi) ** 2 / (8 * norm)
        second, mean = size * moment(tilt + 2 * y, product), speed + size * moment(tilt, product)

        def slowness(angle: Any) -> Any:
            turn = mpmath.expj(angle)
            return 1 / (mean + (turn * (first + second * turn)).real)

        mean_speed = 2 * pi / mpmath.quad(slowness, [0, pi, 2 * pi])
        return f"{mpmath.nstr(period, digits)},{mpmath.nstr(mean_speed, digits)}"

    return [row(FIRST + mpmath.mpf(LAST - FIRST) * index / (rows - 1)) for index in range(rows)]


def check(column: str, digits: int, theirs: list[str]) -> None:
    ours = subprocess.run(command(column, len(theirs), digits, 1), capture_output=True, text=True, check=True)
    for line, other in zip(ours.stdout.splitlines()[1:], theirs, strict=True):
        if abs(Decimal(line.split(",")[-1]) - Decimal(other.split(",")[-1])) > Decimal(10) ** (3 - digits):
            raise SystemExit(f"{column} differs: {line} and {other}")


def race(column: str, digits: int, rows: int, name: str, peer: Peer, peer_rows: int, repeats: int = 5) -> None:
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(measure(column, rows, digits).cpu / rows)
        start = time.process_time()
        lines = peer(peer_rows, digits)
        theirs.append((time.process_time() - start) / peer_rows)
        check(column, digits, lines)
    own, other = min(ours) * 1e6, min(theirs) * 1e6
    print(f"| `{column}` | {digits} | {own:.2f} µs | {name} {other:.1f} µs | {other / own:.1f} |", flush=True)


def main() -> None:
    print("| Row | Digits | frontproof | Peer | Ratio |\n|---|---|---|---|---|")
    race("c_proj", 50, 300_000, "python-flint", c_proj_flint, 50_000)
    race("c_proj", 1000, 5000, "python-flint", c_proj_flint, 3000)
    race("c_avg2", 50, 5000, "mpmath", c_avg2_mpmath, 12)
    race("c_avg2", 1000, 300, "mpmath", c_avg2_mpmath, 2, repeats=1)
    one, two = (min(measure("c_proj", 1_000_000, 50, jobs).wall for _ in range(3)) for jobs in (1, 2))
    print(f"\nA million rows: {one:.2f} s on one core and {two:.2f} s on two, a gain of {one / two:.2f}.")
    if os.path.isdir("/proc"):
        print(f"Their peak memory is {peak_megabytes(1_000_000):.1f} MB.")


if __name__ == "__main__":
    main()
