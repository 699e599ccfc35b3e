"""Times `frontproof check --given` beside DifferentialAlgebra, on the differential steps that both can do."""

from __future__ import annotations

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "differential"))

from peer import Peer, Problem  # noqa: E402
from server import Server  # noqa: E402

REPEATS = 15
KDV = "u_t + 6*u*u_x + u_xxx"
STEPS = {
    "Cole-Hopf": Problem("uv", "xt", ("v_t - v_xx", "u + 2*v_x/v"), "u_t + u*u_x - u_xx"),
    "Miura": Problem("uv", "xt", ("v_t - 6*v^2*v_x + v_xxx", "u - v^2 - v_x"), "u_t - 6*u*u_x + u_xxx"),
    "Riccati": Problem("ywq", "x", ("w_xx + q*w", "y - w_x/w"), "y_x + y^2 + q"),
    "Cauchy-Riemann": Problem("uv", "xy", ("u_x - v_y", "u_y + v_x"), "u_xx + u_yy"),
    "KdV momentum": Problem("u", "xt", (KDV,), "u*u_t + 6*u^2*u_x + u*u_xxx"),
    "KdV energy": Problem(
        "u", "xt", (KDV,), "u_x*u_xt - 3*u^2*u_t + 6*u_x^3 + 6*u*u_x*u_xx + u_x*u_xxxx - 18*u^3*u_x - 3*u^2*u_xxx"
    ),
    "Duffing energy": Problem("x", "t", ("x_tt + x + x^3",), "x_t*x_tt + x*x_t + x^3*x_t"),
    "Van der Pol": Problem("yx", "t", ("x_t - y", "y_t - (1 - x^2)*y + x"), "x_tt - (1 - x^2)*x_t + x"),
    "Lorenz": Problem(
        "xyz",
        "t",
        ("x_t - 10*(y - x)", "y_t - x*(28 - z) + y", "z_t - x*y + 20*z"),
        "2*x*x_t - 20*z_t + 20*(x^2 - 20*z)",
    ),
    "Telegraph": Problem("vu", "xt", ("u_t + v_x", "v_t + v + u_x"), "u_tt + u_t - u_xx"),
    "First integral": Problem("u", "x", ("u_x^2 - u^2 + 2*u^3",), "u_x*(u_xx - u + 3*u^2)"),
}


def least(clock: Callable[[], float], work: Callable[[], bool]) -> float:
    """Milliseconds of processor time."""
    times = []
    for _ in range(REPEATS):
        start = clock()
        assert work()
        times.append(clock() - start)
    return 1000 * min(times)


def compare(server: Server, problem: Problem) -> tuple[float, float]:
    def proves() -> bool:
        reply = server.ask(["check", "--format=json", *problem.arguments()], 10)
        return isinstance(reply, bytes) and json.loads(reply.partition(b"\0")[0])["verdict"] == "proved"

    peer = Peer(problem)
    return least(server.clock, proves), least(time.process_time, lambda: peer.vanishes()[0])


def main() -> None:
    server = Server(sys.argv[1] if sys.argv[1:] else str(ROOT / "target" / "release" / "frontproof"))
    times = {name: compare(server, problem) for name, problem in STEPS.items()}
    server.stop()
    for name, (ours, theirs) in times.items():
        print(
            f"{name:16} frontproof {ours:6.2f} ms   DifferentialAlgebra {theirs:6.2f} ms   {theirs / ours:5.1f} times"
        )
    print(f"median step {statistics.median(ours for ours, _ in times.values()):.2f} ms")
    print(f"median ratio {statistics.median(theirs / ours for ours, theirs in times.values()):.1f}")


if __name__ == "__main__":
    main()
