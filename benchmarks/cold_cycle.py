"""How many times faster than real time the hydro printer's cold automatic cycle runs on the Bench."""

import statistics
import time

from plc_sim import Bench

RUNS = 5


def run_cycle() -> tuple[float, float]:
    """Plant seconds and wall seconds from START to the end, with every scan executed."""
    bench = Bench("hydro_printer", start_temp=14, heat_loss=0)
    began = time.perf_counter()
    bench.press("pb_start")
    bench.run_until(lambda: bench["lamp_process_red"], timeout=9000)
    wall_s = time.perf_counter() - began
    if bench["machine.state"] != "done" or bench.damage:
        raise SystemExit(f"The cycle did not end well: {bench['machine.reason']} {bench.damage}")
    return bench.time, wall_s


def main() -> None:
    runs = [run_cycle() for _ in range(RUNS)]
    speeds = [plant_s / wall_s for plant_s, wall_s in runs]
    print(
        f"{runs[0][0]:,.0f} s of plant time at {statistics.median(speeds):,.0f} times real time "
        f"(median of {RUNS}, from {min(speeds):,.0f} to {max(speeds):,.0f})"
    )


if __name__ == "__main__":
    main()
