"""Time to a given accuracy for the front speed: frontproof, SciPy and py-pde, on one core in one run.

Run from the repository's root. Each time is a mean of processor time. The peers return a speed without an error
estimate, on a grid that was tuned with the answer known, and py-pde's compilation is not counted.
"""

import importlib
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")
# This script has the name of py-pde's package, so its own folder must not be searched.
sys.path.pop(0)
np: Any = importlib.import_module("numpy")
integrate: Any = importlib.import_module("scipy.integrate")
pde: Any = importlib.import_module("pde")

U2 = 0.35
EIGHTH_ORDER = [-1 / 560, 8 / 315, -1 / 5, 8 / 5, -205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560]
# The room behind the front, the run-up before a lap and the room ahead of its end.
BEHIND, RUN_UP, AHEAD = 20, 10, 25


def cubic(shift: Any) -> Callable[[Any], Any]:
    """The cubic reaction, with its threshold moved at each node."""
    threshold = U2 + shift
    return lambda u: -u * (u - threshold) * (u - 1)


def sine(shift: Any) -> Callable[[Any], Any]:
    """The reaction `SINE` of ../pde.rs."""
    drive = (0.2 + shift) / np.pi
    return lambda u: drive * np.sin(np.pi * u) - np.sin(2 * np.pi * u) / (2 * np.pi)


def scipy_speed(amplitude: float, period: float, dx: float, tolerance: float, kinetics: Any = cubic) -> float:
    """Banded LSODA on eighth-order differences, timing whole periods between two events."""
    lap = period * math.ceil(2 / period)
    x = np.arange(-BEHIND, RUN_UP + lap + AHEAD, dx)
    reaction = kinetics(amplitude * np.sin(2 * np.pi * x / period))
    stencil = np.array(EIGHTH_ORDER) / dx**2
    padded = np.concatenate([np.ones(4), np.zeros(len(x) + 4)])

    def rate(_: float, u: Any) -> Any:
        padded[4:-4] = u
        return np.convolve(padded, stencil, "valid") + reaction(u)

    def passage(place: float, last: bool) -> Any:
        node = round((place + BEHIND) / dx)
        event: Any = lambda _, u: u[node] - 0.5  # noqa: E731
        event.terminal = last
        return event

    events = [passage(RUN_UP, False), passage(RUN_UP + lap, True)]
    start = 1 / (1 + np.exp(x / math.sqrt(2)))
    settings = {"method": "LSODA", "lband": 4, "uband": 4, "rtol": tolerance, "atol": tolerance / 100}
    times = integrate.solve_ivp(rate, (0, 1e6), start, events=events, t_eval=[], **settings).t_events
    return float(lap / (times[1][0] - times[0][0]))


def py_pde_solver(amplitude: float, period: float, dx: float) -> Callable[[], float]:
    """Compiles py-pde's explicit stepper for second differences, and returns the run that times one period."""
    end = RUN_UP + period + AHEAD
    grid = pde.CartesianGrid([(-BEHIND, end)], round((end + BEHIND) / dx))
    start = pde.ScalarField.from_expression(grid, "1 / (1 + exp(x / sqrt(2)))")
    equation = pde.PDE({"u": f"laplace(u) - u * (u - {U2} - {amplitude} * sin(2 * pi * x / {period})) * (u - 1)"})
    step = pde.solvers.EulerSolver(equation, adaptive=False).make_stepper(start, dt=dx * dx / 4)

    def run() -> float:
        state, now, passages = start.copy(), 0.0, []
        for place in (RUN_UP, RUN_UP + period):
            node = round((place + BEHIND) / dx)
            while (before := state.data[node]) < 0.5:
                then, now = now, step(state, now, now + 0.1)
                crossing = then + (now - then) * (0.5 - before) / (state.data[node] - before + 1e-300)
            passages.append(crossing)
        return float(period / (passages[1] - passages[0]))

    return run


def mean_time(run: Callable[[], float]) -> tuple[float, float]:
    """The mean processor time of the runs that fill a second, and the result."""
    value, began, runs = run(), time.process_time(), 0
    while time.process_time() - began < 1:
        run()
        runs += 1
    return (time.process_time() - began) / runs, value


def main() -> None:
    command = ["cargo", "bench", "--quiet", "--bench", "pde", "--", "--once"]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    ours = {name: (float(seconds), float(value)) for name, seconds, value in (line.split(",") for line in lines)}
    for name, (seconds, _) in ours.items():
        print(f"frontproof {name:<45} {1e3 * seconds:9.3f} ms")
    peers: list[tuple[str, str, Callable[[], float]]] = [
        ("SciPy", "Sine A=0.1 L=20", partial(scipy_speed, 0.1, 20, 0.25, 1e-10)),
        ("SciPy", "Sine A=0.1 L=0.5", partial(scipy_speed, 0.1, 0.5, 0.025, 1e-10)),
        ("SciPy", "Sine A=0.1 L=200", partial(scipy_speed, 0.1, 200, 0.25, 1e-10)),
        ("SciPy", "Sine A=0.1887 L=15", partial(scipy_speed, 0.1887, 15, 0.1, 1e-11)),
        ("SciPy", "Reaction A=0.1 L=20", partial(scipy_speed, 0.1, 20, 0.125, 1e-9, sine)),
        ("py-pde", "Sine A=0.1 L=20", py_pde_solver(0.1, 20, 0.1)),
    ]
    for peer, medium, run in peers:
        our_seconds, speed = ours[f"c_pde {medium} tol=1e-9"]
        seconds, value = mean_time(run)
        print(
            f"{peer:<10} {medium:<22} {1e3 * seconds:9.1f} ms, "
            f"relative error {abs(value / speed - 1):.1e}, {seconds / our_seconds:.0f} times frontproof's at 1e-9"
        )


if __name__ == "__main__":
    main()
