"""What a model reports beside its sensors."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Profile:
    """A quantity along a length, such as a coat along a pipe: one value for each cell, from 0 m on."""

    cell_m: float
    values: tuple[float, ...]


Reading = bool | int | float | Profile
