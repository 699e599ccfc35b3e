"""A call leaves the interpreter alive, responsive and no larger."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import frontproof

# This would take hours.
SWEEP = {"u2": 0.35, "A": 0.1, "L": "1:100:1000000"}
ENDLESS = f"frontproof.table('c_pde', {SWEEP}, vary='u2')"
PATIENCE = 120


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def busy_worker(pid):
    """The child of a process that has worked for a while."""
    start = {child: child.cpu_times().user for child in psutil.Process(pid).children()}
    children = psutil.Process(pid).children
    return wait_for(lambda: [one for one in children() if one.cpu_times().user > start.get(one, 0) + 0.3])[0]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def start(*command):
    def with_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=with_ctrl_c)


def test_ctrl_c_stops_the_work_and_the_next_call_runs():
    script = f"import frontproof\ntry: {ENDLESS}\nexcept KeyboardInterrupt: print(frontproof.check('1 < 2').verdict)"
    with start(sys.executable, "-c", script) as python:
        worker = busy_worker(python.pid)
        python.send_signal(signal.SIGINT)
        assert python.communicate(timeout=PATIENCE)[0] == "proved\n" and has_ended(worker)


def test_ctrl_c_stops_the_command():
    with start("frontproof", "table", "c_pde", "--vary=u2", *(f"--at={k}={v}" for k, v in SWEEP.items())) as command:
        assert command.stdout.readline().startswith("u2,A,L,c_pde")
        command.send_signal(signal.SIGINT)
        assert command.wait(PATIENCE) == -signal.SIGINT


def test_a_worker_does_not_outlive_a_killed_interpreter():
    with start(sys.executable, "-c", f"import frontproof; {ENDLESS}") as python:
        worker = busy_worker(python.pid)
        python.kill()
    assert wait_for(lambda: has_ended(worker))


def test_other_threads_run_during_long_work_and_its_abort_is_an_exception():
    seen = []

    def meanwhile():
        worker = busy_worker(os.getpid())
        seen.append(frontproof.evaluate("1 + 1"))
        worker.kill()

    thread = threading.Thread(target=meanwhile)
    thread.start()
    with pytest.raises(frontproof.InternalError, match="status -9"):
        eval(ENDLESS)
    thread.join()
    assert seen == [2] and frontproof.check("1 < 2")


def square(n):
    return frontproof.evaluate("n^2", {"n": n})


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forks_get_their_own_answers():
    expected = [n * n for n in range(300)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(square, range(300))) == expected
    workers = set(psutil.Process().children())
    with multiprocessing.get_context("fork").Pool(3) as processes:
        assert processes.map(square, range(300)) == expected
    assert square(3) == 9 and all(not has_ended(worker) for worker in workers)


def test_ten_thousand_calls_leak_nothing():
    def held(rounds):
        for n in rounds:
            frontproof.check(f"(a{n} + 1)^2 = a{n}^2 + 2*a{n} + 1")
            frontproof.evaluate("sin(x)", {"x": n})
            frontproof.derive(f"diff(x^2*{n}, x)")
            frontproof.table("x^2", {"x": [n, 1]})
            with pytest.raises(ValueError):
                frontproof.check(f"{n} = (")
        own = psutil.Process()
        return sum(process.memory_info().rss for process in [own, *own.children()]), own.num_fds()

    (before, files_before), (after, files_after) = held(range(400)), held(range(400, 2400))
    assert after - before < 2 << 20 and files_after <= files_before
