"""Programs of many modules, and the commands that link and run them with each linkage editor.

Every module adds its number to R0 and calls its children. The first returns 0 if the sum is right.
"""
from pathlib import Path
from typing import NamedTuple

import decks

MODULE_SIZE = 256
CONSTANTS = 0x80  # the module's number, the sum of all, and its children's addresses
FRAME_SIZE = 8
ENTER = bytes.fromhex("90EF D000")  # STM 14,15,0(13)
ADD = bytes.fromhex("5A00 F080")  # A 0,number
CALL = "41D0 D008 58F0 F0{:02X} 05EF 1BDB 98EF D000"  # in a new frame; R11 is its size
BEGIN = bytes.fromhex("1B00 41B0 0008 41D0 F100")  # the frames follow the first module's code
JUDGE = bytes.fromhex("5B00 F084 18F0")  # S 0,sum; LR 15,0
RETURN = bytes.fromhex("07FE")


class Editor(NamedTuple):
    link: str
    run: list[str]


EDITORS = {"DOSLKED": Editor("DOSLKED K", ["GLOBAL DOSLIB K", "FETCH K", "START"]),
           "OLINK": Editor("OLINK K", ["K"]),
           "LNK": Editor("LNK K K", ["LOAD K", "START"])}
SHAPES = {"chain": 1, "tree": 4}  # children of a module


def name(number: int) -> str:
    return f"M{number:04}"


def module(number: int, count: int, fan: int) -> bytes:
    children = range(number * fan + 1, min(number * fan + fan + 1, count))
    calls = b"".join(bytes.fromhex(CALL.format(CONSTANTS + 8 + 4 * i))
                     for i in range(len(children)))
    code = ENTER + ADD + calls
    code = (code if number else BEGIN + code + JUDGE) + RETURN
    words = number.to_bytes(4, "big") + sum(range(count)).to_bytes(4, "big")
    size = MODULE_SIZE + (0 if number else FRAME_SIZE * (count + 1))
    return decks.module(name(number), (code.ljust(CONSTANTS, b"\0") + words).ljust(size, b"\0"),
                        entry=None if number else 0, references=[name(n) for n in children],
                        calls_at=CONSTANTS + 8)


def write(folder: Path, count: int, fan: int) -> None:
    """The statements name the first module alone. OLINK is given room for half of the others."""
    folder.mkdir()
    for number in range(count):
        (folder / f"{name(number)}.text").write_bytes(module(number, count, fan))
    core = count * MODULE_SIZE // 2048 if fan > 1 else count
    (folder / "k.doslnk").write_text(f" PHASE K,*\n INCLUDE {name(0)}\n ENTRY\n")
    (folder / "k.olink").write_text(
        f"// PHASE NAME-K\n// OPTIONS CORE-{core}K\n// INCLUDE NAME-{name(0)}\n// END\n")
    (folder / "k.lnk").write_text(f"INCLUDE TEXT({name(0)})\nINCLUDE TEXT\nEND\n")
