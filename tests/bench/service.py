"""A `cp67 serve` with many users in a scratch folder, and terminals on it, on loopback."""
import csv
import os
import re
import socket
import subprocess
import time
from pathlib import Path

PASSWORD = "SECRET"
PATIENCE = 120  # seconds; it only keeps a failure from hanging
READY = re.compile(rb"(R|E\(\d+\)); T=.*\r\n\r\n")


def userid(number: int) -> str:
    return f"U{number:04}"


class Terminal:
    def __init__(self, port: int):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.unread = b""

    def type(self, *lines: str) -> None:
        self.socket.sendall("".join(line + "\r\n" for line in lines).encode())

    def expect(self, pattern: re.Pattern[bytes]) -> str:
        """All that has come since the last call, up to the end of the pattern."""
        while not (found := pattern.search(self.unread)):
            more = self.socket.recv(4096)
            if not more:
                raise RuntimeError(f"the server hung up after {self.unread!r}")
            self.unread += more
        text, self.unread = self.unread[:found.end()], self.unread[found.end():]
        return text.decode("latin-1")

    def ready(self) -> str:
        """Waits for CMS's ready message, which must be that of success."""
        text = self.expect(READY)
        if "R; T=" not in text:
            raise RuntimeError(f"a command has failed:\n{text}")
        return text


class Service:
    """Every user has the cards that `cp67 user add` writes, and so a disk of his own.

    All but the first `full_disks` have 2 cylinders in place of 20, to spare the host's disk.
    """

    def __init__(self, cp67: Path, data: Path, users: int, full_disks: int):
        self.cp67, self.data = cp67, data
        self.host("user", "add", userid(0), typed=PASSWORD + "\n")
        directory = data / "directory"
        text = directory.read_text()
        start, end = text.index(userid(0)), text.rindex("*EOU*\n") + len("*EOU*\n")
        full, small = text[start:end], text[start:end].replace(".191,0,19", ".191,0,1")
        others = ((full if number < full_disks else small).replace(userid(0), userid(number))
                  for number in range(1, users))
        directory.write_text(text[:end] + "".join(others) + text[end:])

    def host(self, *words: str | Path, typed: str = "") -> None:
        done = subprocess.run([self.cp67, *words, "--data", self.data], input=typed, text=True,
                              capture_output=True)
        if done.returncode:
            raise RuntimeError(f"cp67 {words[0]} has failed: {done.stdout}{done.stderr}")

    def __enter__(self) -> "Service":
        with (self.data / "log").open("w") as log:
            self.process = subprocess.Popen(
                [self.cp67, "serve", "--listen", "127.0.0.1:0", "--data", self.data],
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log)
        assert self.process.stdout
        found = re.fullmatch(rb"listening on .*:(\d+)\n", self.process.stdout.readline())
        if not found:
            self.__exit__()
            raise RuntimeError(f"the server did not start: {(self.data / 'log').read_text()}")
        self.port = int(found[1])
        return self

    def __exit__(self, *failure: object) -> None:
        self.process.kill()
        self.process.communicate()

    def shut_down(self) -> float:
        """Returns the seconds that it takes."""
        start = time.perf_counter()
        self.process.terminate()
        if self.process.wait():
            raise RuntimeError(f"the server exited {self.process.returncode}")
        return time.perf_counter() - start

    def accounts(self) -> dict[str, float]:
        """The processor seconds of each user who has logged out."""
        with (self.data / "accounting.csv").open() as file:
            return {record["userid"]: float(record["total_cpu"]) for record in csv.DictReader(file)}

    def processor_seconds(self) -> float:
        """Of all its threads, in user and system mode."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_bytes(self) -> int:
        """Its resident pages of every kind, and its page tables."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * sum(map(int, re.findall(r"^Vm(?:RSS|PTE):\s*(\d+) kB", status, re.M)))
