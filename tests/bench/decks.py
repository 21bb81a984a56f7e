"""Object decks for the benchmarks."""
from typing import Iterator, Sequence

SECTION, LABEL, EXTERNAL = 0, 1, 2
SECTION_ID = 1
WORD_CONSTANT, CALL_CONSTANT = 0x0C, 0x1C
BLANK = b"\x40"


def card(kind: str, data: bytes = b"", address: int | None = None, esdid: int = 0) -> bytes:
    fields = [
        b"\x02" + kind.encode("cp037") + BLANK,
        BLANK * 3 if address is None else address.to_bytes(3, "big"), BLANK * 2,
        len(data).to_bytes(2, "big") if data else BLANK * 2, BLANK * 2,
        esdid.to_bytes(2, "big") if esdid else BLANK * 2, data]
    return b"".join(fields).ljust(80, BLANK)


def symbol(name: str, kind: int, address: int = 0, last: int = 0) -> bytes:
    """`last` is a section's length, or the section that a label is in."""
    return (name.ljust(8).encode("cp037") + bytes([kind]) + address.to_bytes(3, "big") + BLANK
            + last.to_bytes(3, "big"))


def pieces(data: bytes, size: int) -> Iterator[tuple[int, bytes]]:
    return ((at, data[at:at + size]) for at in range(0, len(data), size))


def module(name: str, text: bytes, entry: int | None = None, labels: Sequence[str] = (),
           references: Sequence[str] = (), calls_at: int = 0) -> bytes:
    """One section. Its nth word has the nth label, and is the address of the nth reference.

    With `calls_at`, the references are V-constants from there on.
    """
    flags = bytes([CALL_CONSTANT if calls_at else WORD_CONSTANT])
    defined = b"".join(symbol(n, LABEL, 4 * i, SECTION_ID) for i, n in enumerate(labels))
    wanted = b"".join(symbol(n, EXTERNAL) for n in references)
    first_reference = SECTION_ID + 1
    relocations = b"".join(
        (first_reference + i).to_bytes(2, "big") + SECTION_ID.to_bytes(2, "big")
        + flags + (calls_at + 4 * i).to_bytes(3, "big") for i in range(len(references)))
    return b"".join([
        card("ESD", symbol(name, SECTION, 0, len(text)), esdid=SECTION_ID),
        *(card("ESD", items) for _, items in pieces(defined, 48)),
        *(card("ESD", items, esdid=first_reference + at // 16) for at, items in pieces(wanted, 48)),
        *(card("TXT", data, at, SECTION_ID) for at, data in pieces(text, 56)),
        *(card("RLD", items) for _, items in pieces(relocations, 56)),
        card("END", address=entry, esdid=0 if entry is None else SECTION_ID)])


def with_symbols(count: int, per_module: int = 100) -> bytes:
    """Modules that define `count` symbols, each of which some module refers to."""
    names = [f"S{n:07}" for n in range(count)]
    scattered = [names[n * 7919 % count] for n in range(count)]
    return b"".join(
        module(f"M{at:07}", bytes(4 * per_module), labels=names[at:at + per_module],
               references=scattered[at:at + per_module])
        for at in range(0, count, per_module))


def text_of(deck: bytes) -> bytes:
    """What the TXT cards of one section put in storage, with zeros between."""
    text = bytearray()
    for _, one in pieces(deck, 80):
        if one[:4] == card("TXT")[:4]:
            address, count = int.from_bytes(one[5:8], "big"), int.from_bytes(one[10:12], "big")
            text = text.ljust(address, b"\0") if address > len(text) else text
            text[address:address + count] = one[16:16 + count]
    return bytes(text)
