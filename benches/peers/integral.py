"""Time the projection integral of benches/certified.rs in python-flint and mpmath.

Usage: python3 benches/peers/integral.py [DIGITS ...]   (default: 50; 1000 takes minutes)
"""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath
from flint import acb, arb, ctx

# The integrand is below exp(-1.62 |x|) to the left and exp(-1.2 x) to the right.
RATES = (1.62, 1.2)


def with_flint(digits: int) -> Any:
    """Enclose the integral, with the constants hoisted and the tails bounded by hand."""
    ctx.prec = math.ceil(digits * math.log2(10)) + 24
    root = arb(2).sqrt()
    speed, rate, wave = root * 3 / 20, 1 / root, arb.pi() / 5

    def integrand(x: Any, _analytic: bool) -> Any:
        front = 1 / (1 + (rate * x).exp())
        return -rate * (speed * x).exp() * (front * (1 - front)) ** 2 * (wave * (x + 1)).sin()

    left, right = (math.ceil((digits + 3) * math.log(10) / decay) for decay in RATES)
    tails = arb(0, 2) * arb(10) ** -(digits + 3)
    value = acb.integral(integrand, -left, right, eval_limit=10**8).real + tails
    if value.rel_accuracy_bits() < digits * math.log2(10):
        raise ArithmeticError(f"python-flint did not reach {digits} digits")
    return value


def with_mpmath(digits: int) -> Any:
    """Estimate the integral, on parts short enough for the oscillation."""
    mpmath.mp.dps = digits + 5
    root = mpmath.sqrt(2)
    speed, rate, wave = root * 3 / 20, 1 / root, mpmath.pi / 5

    def integrand(x: Any) -> Any:
        front = 1 / (1 + mpmath.exp(rate * x))
        return -rate * mpmath.exp(speed * x) * (front * (1 - front)) ** 2 * mpmath.sin(wave * (x + 1))

    left, right = (math.ceil((digits + 3) * math.log(10) / decay) for decay in RATES)
    return mpmath.quad(integrand, mpmath.linspace(-left, right, (left + right) // 10))


def best_time(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least CPU time of up to five runs, within about ten seconds."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 10:
        start = time.process_time()
        value = work()
        times.append(time.process_time() - start)
    return min(times), value


def main() -> None:
    for digits in [int(word) for word in sys.argv[1:]] or [50]:
        seconds, ball = best_time(partial(with_flint, digits))
        print(f"python-flint {digits:5} digits {seconds:9.4f} s  {ball.str(50, radius=False)}")
        if digits <= 100:
            seconds, value = best_time(partial(with_mpmath, digits))
            print(f"mpmath       {digits:5} digits {seconds:9.4f} s  {mpmath.nstr(value, 50)}")


if __name__ == "__main__":
    main()
