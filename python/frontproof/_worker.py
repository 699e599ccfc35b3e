"""The engine runs in worker processes, one for each call that is under way at the same time.

FLINT cannot be interrupted, and aborts where memory runs out. A process can be killed at any moment, and its end
costs the interpreter nothing. `src/cli/serve.rs` describes the protocol.
"""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import subprocess
import sys
import warnings

from ._errors import AccuracyError, FileError, FrontproofWarning, InputError, InternalError, LimitError, UndefinedError

# The worker loads the extension alone. Ctrl-C at a prompt reaches idle workers too, and must leave them running.
_START = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path.insert(0, sys.argv[1])
import _native
_native.execute(["frontproof", "--serve"])
"""
_FOLDER = os.path.dirname(os.path.abspath(__file__))
_CHUNK_BYTES = 1 << 16
_ERRORS = {
    "input": InputError,
    "limit": LimitError,
    "undefined": UndefinedError,
    "accuracy": AccuracyError,
    "io": FileError,
    "internal": InternalError,
}


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-I", "-S", "-c", _START, _FOLDER]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, bufsize=0)
        assert self.process.stdin and self.process.stdout
        self.requests, self.replies = self.process.stdin, self.process.stdout

    def ask(self, request: bytes) -> tuple[bytearray, bytearray]:
        """What the command printed, and the line that ends the reply."""
        with contextlib.suppress(BrokenPipeError):
            while request:
                request = request[self.requests.write(request) :]
        reply, end = bytearray(), -1
        while end < 0 or not reply.endswith(b"\n"):
            chunk = self.replies.read(_CHUNK_BYTES)
            if not chunk:
                raise InternalError(f"the worker ended with the status {self.process.wait()}")
            reply += chunk
            end = end if end >= 0 else reply.find(0, -len(chunk))
        return reply[:end], reply[end + 1 :]

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.requests.close()
        self.replies.close()


_idle: list[_Worker] = []


def _take() -> _Worker:
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return _Worker()
        if worker.process.poll() is None:
            return worker
        worker.stop()


@atexit.register
def _stop_idle() -> None:
    """In a forked child this only closes the pipes, since `Popen` signals no process that is not its child."""
    while _idle:
        _idle.pop().stop()


os.register_at_fork(after_in_child=_stop_idle)


def run(arguments: list[str], *, reads_files: bool = False) -> str:
    """What a command prints. Its error is raised, and its warnings are placed at the call of the public function."""
    request = json.dumps({"folder": os.getcwd() if reads_files else None, "arguments": arguments}, ensure_ascii=False)
    try:
        line = request.encode() + b"\n"
    except UnicodeEncodeError:
        raise InputError("a text or a path is not valid Unicode") from None
    worker = _take()
    try:
        printed, last_line = worker.ask(line)
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)
    ending = json.loads(last_line.decode())
    for warning in ending["warnings"]:
        warnings.warn(warning, FrontproofWarning, stacklevel=3)
    if error := ending["error"]:
        raise _ERRORS[error["kind"]](error["text"])
    return printed.decode()
