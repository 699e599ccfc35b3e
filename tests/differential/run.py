"""Has frontproof judge seeded random statements, and checks each verdict against an independent evaluator."""

from __future__ import annotations

import argparse
import itertools
import resource
import sys
from collections import Counter

from generator import Generator
from oracle import UNVERIFIED, Fault, review
from server import TIME_OUT, Server

# A run in which most statements get no verdict shows nothing.
LEAST_DECIDED = 0.6


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the frontproof command")
    parser.add_argument("--count", type=int, default=400, help="the number of statements that are to get an answer")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--first", type=int, default=0, help="the index of the first statement")
    parser.add_argument("--seconds", type=float, default=30, help="processor time past which a statement has hung")
    parser.add_argument("--patience", type=float, help="processor time past which a statement is skipped, uncounted")
    parser.add_argument("--verbose", action="store_true", help="print every statement with its verdict")
    return parser.parse_args()


def main() -> int:
    args = arguments()
    verdicts: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    server, skipped = Server(args.binary), 0
    for index in itertools.count(args.first):
        if verdicts.total() == args.count or skipped > args.count:
            break
        statement = Generator(f"{args.seed}-{index}").statement()
        answer = server.judge(statement, args.patience or args.seconds)
        if args.patience and answer == TIME_OUT:
            skipped += 1
            continue
        verdict, fault = (
            ("failed", answer) if isinstance(answer, Fault) else (answer["verdict"], review(statement, answer))
        )
        verdicts[verdict] += 1
        if fault:
            faults[fault.kind] += 1
        if fault and fault != UNVERIFIED:
            print(f"WRONG {statement.seed} {fault.kind}: {fault.detail}\n  {statement.command()}", flush=True)
        elif args.verbose:
            print(f"{statement.seed} {fault.kind if fault else verdict}: {statement.command()}\n  {answer}")
    server.stop()
    return summarise(verdicts, faults, skipped, args.count)


def summarise(verdicts: Counter[str], faults: Counter[str], skipped: int, wanted: int) -> int:
    def listed(counts: Counter[str]) -> str:
        return "".join(f"\n  {count} {word}" for word, count in counts.most_common())

    def seconds(who: int) -> str:
        usage = resource.getrusage(who)
        return f"{usage.ru_utime + usage.ru_stime:.0f} s"

    unverified = faults.pop(UNVERIFIED.kind, 0)
    print(f"{verdicts.total()} statements, and {skipped} skipped as slow{listed(verdicts)}")
    print(f"Judging took {seconds(resource.RUSAGE_CHILDREN)}, and checking {seconds(resource.RUSAGE_SELF)}.")
    print(f"{unverified} witnesses are beyond the evaluator.")
    print(f"{faults.total()} wrong{listed(faults)}")
    decided = verdicts["proved"] + verdicts["agrees"] + verdicts["refuted"] - unverified
    if decided < LEAST_DECIDED * wanted:
        print(f"Only {decided} verdicts could be checked.")
        return 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
