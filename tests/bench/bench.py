#!/usr/bin/env python3
"""Measures cp67 against its speed targets, and exits 1 if it misses one.

Things that are compared are run turn by turn, and the best time of each counts.
"""
import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

import decks
import hercules
import links
import records
import sources
import spool
import users

KERNELS = Path(__file__).resolve().parent / "kernels"
IN_THE_MEAN = ["decimal", "hfp", "mixed", "sieve"]
ALL_KERNELS = [*IN_THE_MEAN, "scanner"]
CHECKSUM = slice(0x200, 0x204)
LOAD_ADDRESS, KERNEL_ENTRY, KERNEL_SIZE = 0x12000, 0x1000, 0xA000
EMPTY_IMAGE = bytes.fromhex("0002000000000000")  # a disabled wait
LINKS = 5  # in one run, so that they outweigh its start and the reading of the host's files
RETURN_ZERO = bytes.fromhex("1BFF 07FE")


class Times(NamedTuple):
    elapsed: float
    processor: float


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(*command: str | Path, typed: Path = Path(os.devnull)) -> Times:
    with typed.open() as answers:
        start, used = time.perf_counter(), children_time()
        done = subprocess.run(command, stdin=answers, capture_output=True, text=True)
        times = Times(time.perf_counter() - start, children_time() - used)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} exited {done.returncode}\n"
                           f"{done.stdout}{done.stderr}")
    return times


def peak_megabytes(*command: str | Path) -> float:
    """A child of this process would start with this process's peak."""
    done = subprocess.run(["time", "--format=%M", *command], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, check=True)
    return int(done.stderr.split()[-1]) / 1024


class Bench:
    def __init__(self, cp67: Path, work: Path, percent: int, runs: int):
        self.cp67, self.work, self.percent, self.runs = cp67, work, percent, runs
        self.missed = 0

    def report(self, name: str, detail: str, ratio: float, low: float = 0, high: float = 0,
               unit: str = "x") -> None:
        met = ratio <= high if high else ratio >= low
        self.missed += not met
        target = f"at most {high}" if high else f"at least {low}"
        print(f"  {name:9} {detail:44} {ratio:6.3g}{unit:3}  {target}{'' if met else '  MISSED'}",
              flush=True)

    def best_of(self, first: Callable[[], float], second: Callable[[], float],
                repeat: int = 1) -> tuple[float, float]:
        turns = [(first(), second()) for _ in range(self.runs * repeat)]
        return min(a for a, _ in turns), min(b for _, b in turns)

    def assemble(self, kernel: str, loaded: int = 0, expected: int = 0) -> bytes:
        output = self.work / "kernel.o"
        timed("s390x-linux-gnu-as", "-m31", "-mesa", "-I", KERNELS, "-o", output,
              f"--defsym=LOADED={loaded}", f"--defsym=PERCENT={self.percent}",
              f"--defsym=EXPECTED={expected}", KERNELS / f"{kernel}.s")
        timed("s390x-linux-gnu-objcopy", "-O", "binary", "-j", ".text", output)
        return output.read_bytes()

    def bare(self, image: bytes) -> tuple[Times, bytes]:
        """Also returns the checksum."""
        source, final = self.work / "image.bin", self.work / "final.bin"
        source.write_bytes(image)
        times = timed(self.cp67, "bare", source, "--storage", "256K", "--save", final)
        return times, final.read_bytes()[CHECKSUM]

    def under_cms(self, deck: bytes, *commands: str) -> Times:
        source = self.work / "k.text"
        source.write_bytes(deck)
        return timed(self.cp67, "run", "--in", source, "-e",
                     *(word for command in commands for word in ("-c", command)))

    def kernel_against_hercules(self, kernel: str) -> float:
        image = self.assemble(kernel)
        theirs, ours = [], []
        for _ in range(self.runs):
            reference = hercules.run(image)
            times, checksum = self.bare(image)
            if checksum != reference.low_storage[CHECKSUM] or not any(checksum):
                raise RuntimeError(f"{kernel}: the checksum is {checksum.hex()}, and on Hercules "
                                   f"{reference.low_storage[CHECKSUM].hex()}")
            theirs.append(reference.guest_seconds)
            ours.append(times.elapsed)
        ratio = min(theirs) / min(ours)
        self.report(kernel, f"Hercules {min(theirs):.3f} s, cp67 {min(ours):.3f} s", ratio, low=1.5)
        return ratio

    def processor(self) -> None:
        print("Speed on `bare`, against Hercules")
        ratios = {kernel: self.kernel_against_hercules(kernel) for kernel in ALL_KERNELS}
        mean = statistics.geometric_mean(ratios[kernel] for kernel in IN_THE_MEAN)
        self.report("mean", f"geometric, of {', '.join(IN_THE_MEAN)}", mean, low=2.5)

    def virtual(self) -> None:
        print("Processor time in a virtual machine, against `bare`")
        for kernel in ALL_KERNELS:
            image = self.assemble(kernel)
            checksum = int.from_bytes(self.bare(image)[1], "big")
            text = self.assemble(kernel, LOAD_ADDRESS, checksum).ljust(KERNEL_SIZE, b"\0")
            deck = decks.module("K", text, KERNEL_ENTRY)
            real, virtual = self.best_of(lambda: self.bare(image)[0].processor,
                                         lambda: self.under_cms(deck, "LOAD K", "START").processor,
                                         repeat=2)
            self.report(kernel, f"bare {real:.3f} s, virtual {virtual:.3f} s", virtual / real,
                        high=1.1)

    def start(self) -> None:
        print("Time to run a small deck, against Hercules with an empty image")
        deck = decks.module("K", RETURN_ZERO, 0)
        theirs, ours = self.best_of(lambda: hercules.run(EMPTY_IMAGE).whole_seconds,
                                    lambda: self.under_cms(deck, "LOAD K", "START").elapsed)
        self.report("start", f"Hercules {theirs:.3f} s, cp67 {ours:.3f} s", ours / theirs, high=2)

    def loader(self) -> None:
        print("Processor time of a run that loads 20,000 symbols, against 2,000")
        few, many = decks.with_symbols(2000), decks.with_symbols(20000)
        small, large = self.best_of(lambda: self.under_cms(few, "LOAD K").processor,
                                    lambda: self.under_cms(many, "LOAD K").processor, repeat=3)
        self.report("symbols", f"{small:.4f} s, {large:.4f} s", large / small, high=12)

    def linking(self, folder: Path, *commands: str) -> float:
        return timed(self.cp67, "run", "--in", folder, "--storage", "16M", "-e",
                     *(word for command in commands for word in ("-c", command))).processor

    def editors(self) -> None:
        print(f"Processor time of a run that links 2,000 modules {LINKS} times, against 200")
        for shape, fan in links.SHAPES.items():
            few, many = self.work / f"{shape}200", self.work / f"{shape}2000"
            links.write(few, 200, fan)
            links.write(many, 2000, fan)
            for name, editor in links.EDITORS.items():
                for folder in few, many:
                    self.linking(folder, editor.link, *editor.run)
                commands = [editor.link] * LINKS
                small, large = self.best_of(lambda: self.linking(few, *commands),
                                            lambda: self.linking(many, *commands), repeat=3)
                self.report(name, f"{shape}: {small:.4f} s, {large:.4f} s", large / small, high=12)

    def assemblies(self, statements: int) -> tuple[list[str | Path], list[str | Path]]:
        """The commands of cp67 and of GNU as, which are checked to make the same code."""
        source, gnu_source, deck, code = (self.work / f"k{statements}.{kind}"
                                          for kind in ("sysin", "s", "text", "o"))
        for path, text in zip((source, gnu_source), sources.program(statements)):
            path.write_text(text)
        ours: list[str | Path] = [self.cp67, "run", "--in", source, "--out", deck,
                                  "-c", f"ASSEMBLE {source.stem} (NOLIST"]
        theirs: list[str | Path] = ["s390x-linux-gnu-as", "-m31", "-mesa", "-o", code, gnu_source]
        timed(*ours)
        timed(*theirs)
        timed("s390x-linux-gnu-objcopy", "-O", "binary", "-j", ".text", code)
        if decks.text_of(deck.read_bytes()) != code.read_bytes():
            raise RuntimeError(f"ASSEMBLE and GNU as differ on {statements} statements")
        return ours, theirs

    def assembler(self) -> None:
        print("A run that assembles 50,000 statements, against GNU as, and against 5,000")
        (few, _), (many, peer) = self.assemblies(5000), self.assemblies(50000)
        theirs, ours = self.best_of(lambda: timed(*peer).elapsed, lambda: timed(*many).elapsed,
                                    repeat=5)
        self.report("speed", f"GNU as {theirs:.4f} s, cp67 {ours:.4f} s", ours / theirs, high=3)
        small, large = self.best_of(lambda: timed(*few).processor, lambda: timed(*many).processor,
                                    repeat=5)
        self.report("time", f"{small:.4f} s, {large:.4f} s", large / small, high=12)
        small, large = peak_megabytes(*few), peak_megabytes(*many)
        self.report("memory", f"{small:.1f} MB, {large:.1f} MB", large / small, high=12)

    def on_records(self, count: int, typed: str, *commands: str) -> Times:
        """A run that reads K DATA from the host, and writes R DATA there."""
        source, answers = self.work / str(count) / "k.data", self.work / "answers"
        if not source.exists():
            source.parent.mkdir()
            source.write_text(records.cards(count))
        answers.write_text(typed)
        return timed(self.cp67, "run", "--in", source, "--out", self.work / "r.data", "-e",
                     *(word for command in commands for word in ("-c", command)), typed=answers)

    def check_records(self, command: str, expected: str) -> None:
        if (self.work / "r.data").read_text() != expected:
            raise RuntimeError(f"{command} has not made the right records")

    def files(self) -> None:
        print("A run that sorts 60,000 records, against GNU sort")
        few, many = 6000, 60000

        def sort(count: int) -> Times:
            return self.on_records(count, "1 80\n", "SORT K DATA R DATA")

        def edit(count: int) -> Times:
            return self.on_records(count, records.edit_requests(count), "EDIT K DATA",
                                   "ALTER K DATA * R = =")

        def combine(count: int) -> Times:
            return self.on_records(count, "", "COMBINE R DATA P1 K DATA P1")

        sorted_by_peer = self.work / "sorted"
        ours, theirs = self.best_of(
            lambda: sort(many).elapsed,
            lambda: timed("sort", "-o", sorted_by_peer, self.work / str(many) / "k.data").elapsed,
            repeat=5)
        self.check_records("SORT", sorted_by_peer.read_text())
        self.report("sort", f"GNU sort {theirs:.4f} s, cp67 {ours:.4f} s", ours / theirs, high=3)

        print("Processor time of a run on 60,000 records, against 6,000")
        cards = records.cards(many)
        for command, expected in ((edit, records.edited(cards)), (combine, cards),
                                  (sort, sorted_by_peer.read_text())):
            small, large = self.best_of(lambda: command(few).processor,
                                        lambda: command(many).processor, repeat=5)
            self.check_records(command.__name__, expected)
            self.report(command.__name__, f"{small:.4f} s, {large:.4f} s", large / small, high=12)

    def spool(self) -> None:
        spool.measure(self.cp67, self.work, self.report)

    def users(self) -> None:
        users.measure(self.cp67, self.work, self.report)


PARTS = {"processor": Bench.processor, "virtual": Bench.virtual, "start": Bench.start,
         "loader": Bench.loader, "editors": Bench.editors, "assembler": Bench.assembler,
         "files": Bench.files, "spool": Bench.spool, "users": Bench.users}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cp67", type=Path)
    parser.add_argument("--only", choices=PARTS, action="append", help="a part to run")
    parser.add_argument("--percent", type=int, default=50, help="of each kernel's repetitions")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    os.environ["LC_ALL"] = "C"  # in which GNU sort is fastest
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(arguments.cp67.resolve(), Path(work), arguments.percent, arguments.runs)
        try:
            for part in arguments.only or PARTS:
                PARTS[part](bench)
        except (OSError, RuntimeError, subprocess.CalledProcessError) as error:
            print(f"bench: {error}", file=sys.stderr)
            return 1
    return int(bench.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
