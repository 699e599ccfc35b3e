"""Has frontproof judge seeded random statements, and checks each verdict against an independent evaluator."""

from __future__ import annotations

import argparse
import json
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from generator import Generator, Statement
from oracle import UNVERIFIED, Fault, review

BATCH = 100
HEAD = "format = 1\n"
LINES_PER_CLAIM = 4
INPUT_ERROR = 2
# A run in which most statements get no verdict shows nothing.
LEAST_DECIDED = 0.6

Claim = dict[str, Any]


class Judge:
    """Runs the command on one derivation file for each batch of statements."""

    def __init__(self, binary: str, folder: Path, seconds: int) -> None:
        self.binary, self.file, self.seconds = binary, folder / "claims.toml", seconds

    def limit_time(self) -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (self.seconds, self.seconds + 1))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def audit(self, batch: list[Statement]) -> subprocess.CompletedProcess[str]:
        claims = (
            f'[[claim]]\nid = "{own.seed}"\nstatement = "{own.relation}"\nassume = {json.dumps(own.assumptions())}\n'
            for own in batch
        )
        self.file.write_text(HEAD + "".join(claims))
        command = [self.binary, "audit", str(self.file), "--format", "json", "--jobs", "1"]
        return subprocess.run(command, capture_output=True, text=True, preexec_fn=self.limit_time, check=False)

    def judge(self, batch: list[Statement]) -> Iterator[tuple[Statement, Claim | Fault]]:
        """One statement can stop a whole file, which is then split until that statement stands alone."""
        if not batch:
            return
        run = self.audit(batch)
        if run.returncode in (0, 1):
            yield from zip(batch, json.loads(run.stdout)["claims"], strict=True)
        elif len(batch) == 1:
            yield batch[0], failure(run)
        elif place := re.search(rf"{self.file.name}:(\d+):", run.stderr):
            index = (int(place[1]) - 2) // LINES_PER_CLAIM
            yield from self.judge([batch[index]])
            yield from self.judge(batch[:index] + batch[index + 1 :])
        else:
            yield from self.judge(batch[: len(batch) // 2])
            yield from self.judge(batch[len(batch) // 2 :])


def failure(run: subprocess.CompletedProcess[str]) -> Claim | Fault:
    message = " ".join(run.stderr.split())[:300]
    if run.returncode == INPUT_ERROR:
        return {"verdict": "refused", "reason": message}
    if run.returncode == -signal.SIGXCPU:
        return Fault("time-out")
    return Fault("internal error" if run.returncode == 70 else f"crash with code {run.returncode}", message)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the frontproof command")
    parser.add_argument("--count", type=int, default=400, help="the number of statements")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, default=0, help="the index of the first statement")
    parser.add_argument("--seconds", type=int, default=10, help="the processor time that one statement may take")
    parser.add_argument("--verbose", action="store_true", help="print every statement with its verdict")
    return parser.parse_args()


def main() -> int:
    args = arguments()
    verdicts: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    indices = range(args.first, args.first + args.count)
    with tempfile.TemporaryDirectory() as folder:
        judge = Judge(args.binary, Path(folder), args.seconds)
        for start in range(0, args.count, BATCH):
            batch = [Generator(f"{args.seed}-{index}").statement() for index in indices[start : start + BATCH]]
            for statement, claim in judge.judge(batch):
                fault = claim if isinstance(claim, Fault) else review(statement, claim)
                verdict = "failed" if isinstance(claim, Fault) else claim["verdict"]
                verdicts[verdict] += 1
                if fault:
                    faults[fault.kind] += 1
                if fault and fault != UNVERIFIED:
                    print(f"WRONG {statement.seed} {fault.kind}: {fault.detail}\n  {statement.command()}", flush=True)
                elif args.verbose:
                    print(f"{statement.seed} {fault.kind if fault else verdict}: {statement.command()}\n  {claim}")
    return summarise(verdicts, faults)


def summarise(verdicts: Counter[str], faults: Counter[str]) -> int:
    def listed(counts: Counter[str]) -> str:
        return "".join(f"\n  {count} {word}" for word, count in counts.most_common())

    def milliseconds(who: int) -> str:
        usage = resource.getrusage(who)
        return f"{1000 * (usage.ru_utime + usage.ru_stime) / verdicts.total():.1f} ms"

    unverified = faults.pop(UNVERIFIED.kind, 0)
    print(f"{verdicts.total()} statements{listed(verdicts)}")
    print(f"Each took {milliseconds(resource.RUSAGE_CHILDREN)} to judge and {milliseconds(resource.RUSAGE_SELF)} here.")
    print(f"{unverified} witnesses are beyond the evaluator.")
    print(f"{faults.total()} wrong{listed(faults)}")
    decided = verdicts["proved"] + verdicts["agrees"] + verdicts["refuted"] - unverified
    if decided < LEAST_DECIDED * verdicts.total():
        print(f"Only {decided} verdicts could be checked.")
        return 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
