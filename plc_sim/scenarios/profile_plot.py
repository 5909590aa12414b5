"""Lays out the plot of a Profile. The report's template draws it."""

import math
from dataclasses import dataclass

from plc_sim.readings import Profile

WIDTH, HEIGHT = 460, 170
LEFT, RIGHT, TOP, BOTTOM = 52, 440, 10, 144


@dataclass(frozen=True)
class Plot:
    path: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    summary: str


def plot_profile(profile: Profile) -> Plot | None:
    """None if it has no number to show. A cell that is not a number leaves a gap."""
    values, length_m = profile.values, profile.cell_m * len(profile.values)
    finite = [value for value in values if math.isfinite(value)]
    if not finite or not 0 < length_m < math.inf:
        return None
    least, most = min(finite), max(finite)
    low, high = min(least, 0), max(most, 0)
    interval = _round_interval(high - low or 1)
    low = math.floor(low / interval) * interval
    high = max(math.ceil(high / interval) * interval, low + interval)

    def x(position_m: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * position_m / length_m, 1)

    def y(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low), 1)

    path, last = [], None
    for cell, value in enumerate(values):
        level, left = y(value) if math.isfinite(value) else None, x(cell * profile.cell_m)
        if level != last:
            path += [f"M{left:g} {level:g}"] if last is None else [f"H{left:g}"]
            path += [f"V{level:g}"] if last is not None and level is not None else []
        last = level
    path += [f"H{RIGHT}"] if last is not None else []
    return Plot(
        "".join(path),
        [(x(tick), f"{tick:.6g} m") for tick in _ticks(0, length_m, _round_interval(length_m))],
        [(y(tick), f"{tick:.6g}") for tick in _ticks(low, high, interval)],
        f"over its whole length, least {least:.4g}, mean {sum(finite) / len(finite):.4g}, most {most:.4g}",
    )


def _round_interval(span: float) -> float:
    """1, 2 or 5 times a power of ten, which divides the span into five parts or fewer."""
    rough = max(span, 1e-12) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= rough)


def _ticks(low: float, high: float, interval: float) -> list[float]:
    return [
        count * interval for count in range(round(low / interval), math.floor(high / interval + 1e-9) + 1)
    ]
