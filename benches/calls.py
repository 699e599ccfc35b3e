"""Times calls of the installed Python module that have next to no work, beside starting the command for each."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import frontproof


def median_ms(call: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def main() -> None:
    command = [sys.executable, "-m", "frontproof", "eval", "x", "--at=x=1"]
    for name, call, runs in [
        ("the first call, which starts a worker", lambda: frontproof.evaluate("1"), 1),
        ("evaluate('x', {'x': 1})", lambda: frontproof.evaluate("x", {"x": 1}), 5000),
        ("check('1 < 2')", lambda: frontproof.check("1 < 2"), 5000),
        ("the command in a subprocess", lambda: subprocess.run(command, check=True, capture_output=True), 50),
    ]:
        print(f"{median_ms(call, runs):8.3f} ms  {name}")


if __name__ == "__main__":
    main()
