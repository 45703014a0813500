"""Routeloom against the real VROOM, on seeded random requests that mix all of its keys.

    python benchmarks/versus_vroom.py valid     VROOM's plan mode judges our replies
    python benchmarks/versus_vroom.py race      ours gets the time that VROOM took on one thread, and at least 1 s
    python benchmarks/versus_vroom.py plans     both plan modes on shuffled routes
    python benchmarks/versus_vroom.py latency   a warm server against VROOM's command, on 50 tasks with no limit given
    python benchmarks/versus_vroom.py soak      1,000 good and bad requests from 20 clients

Each exits with 1 if it misses its target. Needs the dev extra. Run `race` and `latency` on a quiet machine, or give
`race` the flag --cpu-time.
"""

import argparse
import sys
from collections.abc import Iterator
from itertools import count, islice
from math import inf
from pathlib import Path
from statistics import fmean, median

import httpx
from vroom_trials import serving, trials
from vroom_trials.judging import rank
from vroom_trials.real import run, vroom
from vroom_trials.requests import Json, random_request, task_count

Flags = argparse.Namespace
USUAL_COUNTS = {"latency": 40, "soak": 1000}
# The memory that a soak may gain after its first fifth, by which time every worker has met every kind of request.
GROWTH = 0.02
# Beyond so many tasks VROOM takes minutes, and so `--thin` can leave some requests out.
LARGE = 150


def requests(flags: Flags) -> Iterator[tuple[int, Json]]:
    drawn = ((seed, random_request(seed, *flags.tasks)) for seed in count(flags.first))
    kept = (each for each in drawn if task_count(each[1]) <= LARGE or each[0] % flags.thin == 0)
    return islice(kept, flags.count)


def valid(flags: Flags) -> bool:
    faulty = freed = 0
    for seed, request in requests(flags):
        audit = trials.audit(request, trials.ours(request, limit=flags.limit))
        faulty, freed = faulty + bool(audit.faults), freed + audit.needed_free_start
        for fault in audit.faults:
            print(f"{seed}: {fault}", flush=True)
    print(f"{flags.count - faulty} of {flags.count} replies are confirmed, {freed} only once told when they may leave.")
    return not faulty


def race(flags: Flags) -> bool:
    trials.responder().warm_up()
    results = []
    print("seed tasks  given  taken  ours (-priority, unassigned, cost), VROOM's, saving")
    for seed, request in requests(flags):
        results.append(result := trials.race(request, cpu_time=flags.cpu_time, cache=flags.cache, most=flags.most))
        saving = "" if result.saving is None else f"{result.saving:.2%}"
        times = f"{seed:4} {task_count(request):5} {result.seconds:6.2f} {result.taken:6.2f} "
        print(
            times,
            result.ours,
            result.theirs,
            saving,
            "WORSE" * (result.ours > result.theirs),
            *result.faults,
            flush=True,
        )
    good, better = (sum(each.ours <= each.theirs for each in results), sum(each.ours < each.theirs for each in results))
    savings = [each.saving for each in results if each.saving is not None]
    more, less = sum(r.ours[:2] < r.theirs[:2] for r in results), sum(r.ours[:2] > r.theirs[:2] for r in results)
    print(
        f"As good or better on {good} of {len(results)}, and better on {better}. Serves more on {more}, less on {less}."
    )
    print(f"Where as much is served ({len(savings)}), {fmean(savings or [0]):.2%} cheaper on average.")
    return good >= 0.95 * len(results) and fmean(savings or [0]) >= 0.015 and not any(r.faults for r in results)


def plans(flags: Flags) -> bool:
    agreed = identical = conceded = 0
    for seed, request in requests(flags):
        same, differences, concedes = trials.shuffled(request, seed)
        agreed, identical, conceded = agreed + same, identical + (not differences), conceded + concedes
        if differences:
            print(f"{seed}: {'the same' if same else 'OTHER'} violations; {differences[0]}", flush=True)
    print(f"The same violations on {agreed} of {flags.count}, and the same in every figure on {identical}.")
    print(f"On {conceded} of the others, VROOM names ours once it is told when to leave, and so betters its own times.")
    return agreed == flags.count


def latency(flags: Flags) -> bool:
    command, rows = [str(Path(sys.executable).with_name("vroom"))], []
    with serving.server() as running, httpx.Client(timeout=600, trust_env=False) as client:
        for seed in range(flags.first, flags.first + flags.count):
            request = random_request(seed, 50, 50)
            (reply, seconds), theirs = serving.timed_post(client, running.address, request), run(command, request)
            ranks = rank(reply), rank(trials.repriced(request, theirs.reply))
            rows.append((seconds, theirs.seconds, vroom(request).seconds, *ranks))
            print("{:4} ours {:.3f} s, vroom {:.3f} s, bare {:.3f} s, {} {}".format(seed, *rows[-1]), flush=True)
    print(
        "Median seconds: ours {:.3f}, vroom {:.3f}, bare {:.3f}.".format(
            *(median(r[at] for r in rows) for at in range(3))
        )
    )
    sooner, good = sum(row[0] <= row[1] for row in rows), sum(row[3] <= row[4] for row in rows)
    print(f"No later than the bare command on {sum(row[0] <= row[2] for row in rows)}.")
    savings = [1 - row[3][2] / row[4][2] for row in rows if row[3][:2] == row[4][:2]]
    print(f"Of {len(rows)}: no later on {sooner}, as good or better on {good}; {fmean(savings or [0]):.2%} cheaper.")
    return sooner == len(rows) and good >= 0.95 * len(rows) and fmean(savings or [0]) >= 0


def soak(flags: Flags) -> bool:
    wrong, memory, part = [], [], flags.count // 5
    with serving.server("--max-tasks", str(serving.MAX_TASKS)) as running:
        print(f"Warm: {running.resident_mib():.0f} MiB.", flush=True)
        for first in range(flags.first, flags.first + 5 * part, part):
            wrong += serving.wrong_answers(running.address, range(first, first + part), clients=20)
            memory.append(running.resident_mib())
            print(f"{len(memory) * part} requests: {len(wrong)} wrong answers, {memory[-1]:.0f} MiB.", flush=True)
    print(*wrong, sep="\n")
    return not wrong and memory[-1] <= (1 + GROWTH) * memory[0]


def main() -> None:
    known = {trial.__name__: trial for trial in (valid, race, plans, latency, soak)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("trial", choices=known)
    parser.add_argument("--count", type=int, help="how many requests: 200, or 40 for latency and 1,000 for soak")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--tasks", type=int, nargs=2, default=(10, 500), metavar=("LEAST", "MOST"))
    parser.add_argument("--limit", type=float, default=0.5, help="for valid: our seconds for each request")
    parser.add_argument("--cpu-time", action="store_true", help="for race: count the processor's time, not the clock's")
    parser.add_argument("--cache", type=Path, help="for race: a folder that keeps VROOM's replies and times")
    parser.add_argument("--most", type=float, default=inf, help="for race: the most seconds that ours is given")
    parser.add_argument("--thin", type=int, default=1, metavar="N", help=f"keep one in N of those over {LARGE} tasks")
    flags = parser.parse_args()
    flags.count = flags.count or USUAL_COUNTS.get(flags.trial, 200)
    sys.exit(0 if known[flags.trial](flags) else 1)


if __name__ == "__main__":
    main()
