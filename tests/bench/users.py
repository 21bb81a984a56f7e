"""A thousand users on one server: what they cost, and how they share it with machines that loop.

docs/figures.md has the method.
"""
import contextlib
import os
import random
import re
import resource
import subprocess
import time
from pathlib import Path
from typing import Iterator, Protocol

import records
from service import PASSWORD, Service, Terminal, userid

PROGRAMS = Path(__file__).resolve().parent / "loopers"
USERS, LOOPERS = 1000, 8
SETTLING_SECONDS, IDLE_SECONDS, PROBE_SECONDS = 2, 5, 5
COUNT_SECONDS, COUNT_TURNS = 0.25, 16
TRIVIAL_COMMAND = "STATE HELLO SYSIN"

# What each user does after LOGIN. The last command is checked for its output.
EXERCISE = [
    ["EDIT HELLO SYSIN", "HELLO CSECT", " SAVE (14,12)", " LR 12,15", " USING HELLO,12",
     " WTO 'HELLO, CLASS'", " RETURN (14,12),RC=0", " END", "", "FILE"],
    ["ASSEMBLE HELLO"],
    ["LOAD HELLO (XEQ"],
]
TYPED_AHEAD = "BURST"  # again and again, as fast as the line takes it
OTHER_LOOPS = ["SPIN", "SORTING", "LOAD CHAIN (XEQ", "CHATTER", *[TYPED_AHEAD] * 4]


class Report(Protocol):
    def __call__(self, name: str, detail: str, ratio: float, low: float = 0, high: float = 0,
                 unit: str = "x") -> None: ...


def give_programs(service: Service, work: Path) -> None:
    data, decks = work / "many.data", [work / "count.text", work / "chain.text"]
    data.write_text(records.cards(5000))
    for deck in decks:
        service.host("run", "--in", PROGRAMS, "-c", f"ASSEMBLE {deck.stem}", "--out", deck)
    for number in range(2 * LOOPERS):
        service.host("disk", "put", "--user", userid(number), data, *decks,
                     *PROGRAMS.glob("*.exec"))


def log_in_all(service: Service) -> list[Terminal]:
    terminals = []
    for number in range(USERS):
        terminals.append(Terminal(service.port))
        terminals[-1].type(f"LOGIN {userid(number)}", PASSWORD)
    for terminal in terminals:
        terminal.ready()
    return terminals


def do_exercise(terminals: list[Terminal]) -> None:
    for lines in EXERCISE:
        for terminal in terminals:
            terminal.type(*lines)
        answers = [terminal.ready() for terminal in terminals]
    if not all("HELLO, CLASS" in answer for answer in answers):
        raise RuntimeError("a user's program has not run")


def idle_percent(service: Service) -> float:
    start, used = time.perf_counter(), service.processor_seconds()
    time.sleep(IDLE_SECONDS)
    return 100 * (service.processor_seconds() - used) / (time.perf_counter() - start)


def slow_response(terminals: list[Terminal]) -> float:
    """The 99th percentile, in milliseconds, of commands from users and at times taken at random."""
    choice, times = random.Random(67), []
    end = time.perf_counter() + PROBE_SECONDS
    while time.perf_counter() < end:
        time.sleep(choice.uniform(0, 0.005))
        terminal, start = choice.choice(terminals), time.perf_counter()
        terminal.type(TRIVIAL_COMMAND)
        terminal.ready()
        times.append(time.perf_counter() - start)
    return 1000 * sorted(times)[len(times) * 99 // 100]


def start_counting(loopers: list[Terminal], seconds: float) -> None:
    for looper in loopers:
        looper.type("LOAD COUNT (XEQ")
    for looper in loopers:
        looper.expect(re.compile(b"EXECUTION BEGINS"))
    for looper in loopers:
        looper.type(str(round(100 * seconds)))


def rounds_in(output: str) -> int:
    return int(output.partition("ROUNDS")[2].split()[0])


def rounds_counted(loopers: list[Terminal]) -> list[int]:
    return [rounds_in(looper.ready()) for looper in loopers]


def work_of(loopers: list[Terminal]) -> int:
    start_counting(loopers, COUNT_SECONDS)
    return sum(rounds_counted(loopers))


def work_of_processes(service: Service, count: int) -> int:
    """The same program in as many `cp67 run`, which share nothing but the host."""
    command: list[str | Path] = [service.cp67, "run", "--in", service.data.parent / "count.text",
                                 "-c", "LOAD COUNT (XEQ"]
    runs = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            for _ in range(count)]
    for run in runs:
        print(round(100 * COUNT_SECONDS), file=run.stdin, flush=True)
    return sum(rounds_in(run.communicate()[0]) for run in runs)


def compare_two_with_one(service: Service, loopers: list[Terminal], report: Report) -> None:
    """A shared host's cores change speed from second to second, so short turns are added up."""
    turns = [(work_of(loopers[:1]), work_of(loopers[:2]), work_of_processes(service, 1),
              work_of_processes(service, 2)) for _ in range(COUNT_TURNS)]
    one, two, alone, side_by_side = map(sum, zip(*turns))
    report("two", f"against one; separate processes, {side_by_side / alone:.2f}x", two / one,
           low=1.8)


@contextlib.contextmanager
def looping_otherwise(loopers: list[Terminal]) -> Iterator[None]:
    """Other processes read and type for them, so that they do not delay this one."""
    helpers = []
    try:
        for command, looper in zip(OTHER_LOOPS, loopers):
            line = looper.socket
            line.setblocking(True)
            if command == TYPED_AHEAD:
                helpers.append(subprocess.Popen(["yes", command], stdout=line.fileno(),
                                                stderr=subprocess.DEVNULL))
            else:
                looper.type(command)
            helpers.append(subprocess.Popen(["cat"], stdin=line.fileno(),
                                            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def measure_cost(service: Service, report: Report) -> list[Terminal]:
    print(f"{USERS:,} users, who log in at once, and type, assemble and run a program")
    start = time.perf_counter()
    terminals = log_in_all(service)
    logged_in = time.perf_counter()
    do_exercise(terminals)
    print(f"  LOGIN of all, with their new disks, took {logged_in - start:.1f} s, "
          f"and the program {time.perf_counter() - logged_in:.1f} s")
    busy = service.resident_bytes() / USERS / 1e6
    time.sleep(SETTLING_SECONDS)
    report("idle", f"of a core, over {IDLE_SECONDS} s", idle_percent(service), high=1, unit="%")
    rested = service.resident_bytes() / USERS / 1e6
    report("memory", f"each: {busy:.3f} MB at once, {rested:.3f} MB when idle", max(busy, rested),
           high=0.5, unit=" MB")
    return terminals


def report_other_shares(service: Service, report: Report) -> None:
    """SORT waits for the disk and CHATTER for its line, so they may get less than the others."""
    accounts = service.accounts()
    seconds = [accounts[userid(LOOPERS + number)] for number in range(LOOPERS)]
    if min(seconds) < max(seconds) / 20:
        raise RuntimeError(f"one of {OTHER_LOOPS} has not looped; they have used {seconds}")
    report("greed", f"the most is {max(seconds):.2f} s; a plain loop, {seconds[0]:.2f} s",
           100 * (max(seconds) / seconds[0] - 1), high=10, unit="%")


def measure_sharing(service: Service, terminals: list[Terminal], report: Report) -> None:
    print(f"With them all logged in, {LOOPERS} machines loop")
    loopers, others = terminals[:LOOPERS], terminals[2 * LOOPERS:]
    idle = slow_response(others)
    allowed = round(max(10 * idle, 20), 1)

    start_counting(loopers, PROBE_SECONDS)
    report("response", f"99th percentile; when idle, {idle:.2f} ms", slow_response(others),
           high=allowed, unit=" ms")
    rounds = rounds_counted(loopers)
    report("shares", f"from {min(rounds):,} to {max(rounds):,} rounds",
           100 * (max(rounds) / min(rounds) - 1), high=10, unit="%")

    if len(os.sched_getaffinity(0)) > 1:
        compare_two_with_one(service, loopers, report)
    else:
        print("  two against one needs two cores")

    with looping_otherwise(terminals[LOOPERS:2 * LOOPERS]):
        report("response", "loops in EXEC, SORT, channels and typing", slow_response(others),
               high=allowed, unit=" ms")
        print(f"  The shutdown, with those loops, took {service.shut_down():.1f} s")
    report_other_shares(service, report)


def measure(cp67: Path, work: Path, report: Report) -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    service = Service(cp67, work / "data", USERS, full_disks=2 * LOOPERS)
    give_programs(service, work)
    with service:
        measure_sharing(service, measure_cost(service, report), report)
