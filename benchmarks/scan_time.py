"""Measures the compile time and the scan time of the programs in programs/.

A scan is timed through the Python call that starts it, with every run-time check on.
"""

import time
from pathlib import Path

from iec61131 import build, parse, read_source

PERIOD_NS = 10_000_000
SCANS = 1000
ROUNDS = 20


def measure(path: Path) -> str:
    started = time.perf_counter()
    program = build([parse(read_source(path))])
    checked = time.perf_counter()
    image = program.new_image()
    scan = program.native(image).entry("inst0")
    compiled = time.perf_counter()
    best_s = float("inf")
    for _ in range(ROUNDS):
        image[:] = program.new_image()
        before = time.perf_counter()
        for now_ns in range(0, SCANS * PERIOD_NS, PERIOD_NS):
            scan(now_ns)
        best_s = min(best_s, time.perf_counter() - before)
    checksum = program.slot("inst0.checksum").read(image)
    times = f"{checked - started:9.2f}{compiled - checked:16.2f}{best_s / SCANS * 1e6:13.2f}"
    return f"{path.name:10}{times}  {checksum}"


def main() -> None:
    print(f"program    check, s machine code, s  µs per scan  checksum after {SCANS} scans")
    for path in sorted(Path(__file__).with_name("programs").glob("*.st")):
        print(measure(path))


if __name__ == "__main__":
    main()
