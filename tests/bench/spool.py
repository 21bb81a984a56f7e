"""Whether the spool stays quick as it fills: the same work with it empty, and with many files.

docs/figures.md has the method.
"""
from pathlib import Path
from typing import Callable

from service import PASSWORD, Service, Terminal, userid
from users import Report

USERS, FILES_EACH, ROUNDS = 1000, 5, 300


def fill(service: Service, card: Path) -> None:
    """Gives every user but the first some copies of one submitted file."""
    service.host("submit", userid(1), card)
    folder = service.data / "spool"
    original = next(folder.glob(userid(1) + ".*"))
    stored = original.read_bytes()
    original.unlink()
    for user in range(1, USERS + 1):
        for number in range(1, FILES_EACH + 1):
            (folder / f"{userid(user)}.{number:019}").write_bytes(stored)


def processor_milliseconds(service: Service) -> float:
    """The clock would show mostly the host's syncs, and the usual count has steps of 10 ms."""
    threads = Path(f"/proc/{service.process.pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6


def cost(service: Service, terminal: Terminal, work: Callable[[Terminal], None]) -> float:
    start = processor_milliseconds(service)
    for _ in range(ROUNDS):
        work(terminal)
    return (processor_milliseconds(service) - start) / ROUNDS


def obey(terminal: Terminal, *commands: str) -> None:
    for command in commands:
        terminal.type(command)
        terminal.ready()


def query(terminal: Terminal) -> None:
    obey(terminal, "CP QUERY FILES")


def mail(terminal: Terminal) -> None:
    obey(terminal, "OFFLINE PUNCH CARD DATA", "CP PURGE RDR")


def times_of(service: Service) -> list[float]:
    with service:
        terminal = Terminal(service.port)
        terminal.type(f"LOGIN {userid(0)}", PASSWORD)
        terminal.ready()
        obey(terminal, "CP XFER PUN TO *")
        return [cost(service, terminal, work) for work in (query, mail)]


def measure(cp67: Path, work: Path, report: Report) -> None:
    service = Service(cp67, work / "spooling", USERS + 1, full_disks=1)
    card = work / "card.data"
    card.write_text("A CARD\n")
    service.host("disk", "put", "--user", userid(0), card)
    empty = times_of(service)
    fill(service, card)
    for name, before, after in zip(("query", "mail"), empty, times_of(service)):
        report(name, f"{after:.3f} ms with {USERS * FILES_EACH:,} files, {before:.3f} ms with none",
               after / before, high=3)
