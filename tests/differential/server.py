"""A frontproof process that judges one statement after another, by the protocol of src/cli/serve.rs."""

from __future__ import annotations

import json
import select
import subprocess
import sys
import time
from typing import Any

from generator import Statement
from oracle import Fault

POLL_SECONDS = 0.005
TIME_OUT = Fault("time-out")


class Server:
    def __init__(self, binary: str) -> None:
        self.binary = binary
        self.start()

    def start(self) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([self.binary, "--serve"], stdin=pipe, stdout=pipe, bufsize=0)

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()

    def clock(self) -> float:
        """The server's processor time on Linux, whose id for that clock is made so. Elsewhere it is the wall's."""
        return time.clock_gettime(~self.process.pid << 3 | 2) if sys.platform == "linux" else time.monotonic()

    def judge(self, statement: Statement, seconds: float) -> dict[str, Any] | Fault:
        """The JSON of `check`."""
        reply = self.ask(["check", "--format=json", *statement.arguments()], seconds)
        if isinstance(reply, Fault):
            self.stop()
            self.start()
            return reply
        printed, _, ending = reply.partition(b"\0")
        error = json.loads(ending)["error"]
        if error is None:
            return dict(json.loads(printed))
        if error["kind"] == "internal":
            return Fault("internal error", error["text"])
        return {"verdict": "refused", "reason": error["text"]}

    def ask(self, arguments: list[str], seconds: float) -> bytes | Fault:
        assert self.process.stdin and self.process.stdout
        deadline, reply = self.clock() + seconds, b""
        self.process.stdin.write(json.dumps({"arguments": arguments}).encode() + b"\n")
        while not (b"\0" in reply and reply.endswith(b"\n")):
            if select.select([self.process.stdout], [], [], POLL_SECONDS)[0]:
                chunk = self.process.stdout.read(1 << 16)
                if not chunk:
                    return Fault("crash", f"status {self.process.wait()}")
                reply += chunk
            elif self.clock() > deadline:
                return TIME_OUT
        return reply
