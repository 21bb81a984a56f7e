"""Runs a core image on Hercules, in System/370 mode, to its disabled wait."""
import os
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

TIMEOUT = 120
SAVED = 0x1000

# Hercules wants one device. With no terminal device, nothing listens on CNSLPORT.
CONFIGURATION = """ARCHMODE S/370
MAINSIZE 16
NUMCPU 1
MAXCPU 1
CNSLPORT 127.0.0.1:3270
SHCMDOPT DISABLE
TIMERINT 10000
CPUPRIO 0
TODPRIO 0
000E 1403 printer.txt
"""
# savecore is refused until the CPU has stopped, just after the wait message, so it is retried.
# The parentheses keep a rule's own echo in the log from matching.
SCRIPT = f"""loadcore image.bin 0
hao tgt HHC(CP011I)
hao cmd savecore final.bin 0 {SAVED - 1:X}
hao tgt HHC(PN102E)
hao cmd savecore final.bin 0 {SAVED - 1:X}
hao tgt HHC(PN104I)
hao cmd quit
restart
"""
STARTED, STOPPED = "HHCPN038I", "HHCCP011I"


class Run(NamedTuple):
    low_storage: bytes
    guest_seconds: float
    whole_seconds: float


def run(image: bytes) -> Run:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "image.bin").write_bytes(image)
        (work / "h.cnf").write_text(CONFIGURATION)
        (work / "h.rc").write_text(SCRIPT)
        launched = time.perf_counter()
        with subprocess.Popen(
                ["stdbuf", "-oL", "hercules", "-d", "-f", "h.cnf"], cwd=work, text=True,
                errors="replace", env={**os.environ, "HERCULES_RC": "h.rc"},
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
            watchdog = threading.Timer(TIMEOUT, child.kill)
            watchdog.start()
            log = [(time.perf_counter(), line) for line in child.stdout or ()]
            watchdog.cancel()
        whole = time.perf_counter() - launched
        start, end = (next((when for when, line in log if mark in line), None)
                      for mark in (STARTED, STOPPED))
        final = work / "final.bin"
        if start is None or end is None or not final.exists() or final.stat().st_size != SAVED:
            raise RuntimeError("Hercules saved no storage:\n" + "".join(t for _, t in log[-10:]))
        return Run(final.read_bytes(), end - start, whole)
