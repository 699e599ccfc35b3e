"""Times the audit's formula claims beside SymPy's attempt at the norm K_c alone."""

import os
import subprocess
import time

import sympy

BINARY = "target/release/frontproof"
RUNS = 3


def audit(jobs: int) -> tuple[float, float]:
    """The best wall time in seconds, and the peak memory in MB."""
    results = []
    for _ in range(RUNS):
        start = time.perf_counter()
        child = subprocess.Popen([BINARY, "audit", "--skip-simulations", f"--jobs={jobs}"], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            raise SystemExit("the audit failed")
        results.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return min(results)


def sympy_norm() -> tuple[float, bool]:
    """The time that SymPy takes over K_c, and whether it finds a closed form."""
    xi, c = sympy.symbols("xi c", real=True)
    profile = 1 / (1 + sympy.exp(xi / sympy.sqrt(2)))
    start = time.perf_counter()
    result = sympy.integrate(sympy.exp(c * xi) * profile.diff(xi) ** 2, (xi, -sympy.oo, sympy.oo))
    return time.perf_counter() - start, not result.has(sympy.Integral)


def main() -> None:
    audits = {jobs: audit(jobs) for jobs in (1, 2)}
    peer, solved = sympy_norm()
    print(f"SymPy {sympy.__version__} on K_c: {peer:.2f} s, {'solved' if solved else 'left unevaluated'}")
    for jobs, (seconds, memory) in audits.items():
        print(
            f"audit, {jobs} thread(s): {seconds:.2f} s, {seconds / peer:.2f} of SymPy's time, at most {memory:.0f} MB"
        )


if __name__ == "__main__":
    main()
