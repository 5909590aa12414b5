"""Bulk solids, stored and carried."""

from collections import deque
from dataclasses import dataclass, field

from plc_sim.model import Component


@dataclass
class Hopper(Component):
    """What doesn't fit is spilled."""

    FAULTS = ("bridged",)

    capacity_kg: float
    mass_kg: float = 0.0
    spilled_kg: float = field(default=0.0, init=False)

    def add(self, mass_kg: float) -> None:
        self.mass_kg += mass_kg
        if self.mass_kg > self.capacity_kg:
            self.spilled_kg += self.mass_kg - self.capacity_kg
            self.mass_kg = self.capacity_kg
            self.damage.add("overflowed")

    def take(self, wanted_kg: float) -> float:
        """Returns what comes out."""
        taken_kg = 0.0 if self.faults else min(wanted_kg, self.mass_kg)
        self.mass_kg -= taken_kg
        return taken_kg


@dataclass
class Conveyor:
    """A delay by belt position, not by time, so that a belt which stands keeps its load."""

    length_m: float
    load_kg: float = field(default=0.0, init=False)
    _travel_m: float = field(default=0.0, init=False)
    # The belt's travel when the loading of each parcel began and ended, and the mass spread between them.
    _parcels: deque[tuple[float, float, float]] = field(default_factory=deque, init=False)

    def step(self, travel_m: float, fed_kg: float) -> float:
        """Moves forward by `travel_m` while `fed_kg` falls on. Returns what falls off the far end."""
        if travel_m < 0:
            raise ValueError("a conveyor only moves forward; `empty()` stands for a belt that runs back")
        began_m, self._travel_m = self._travel_m, self._travel_m + travel_m
        if fed_kg > 0:
            parcel = began_m, self._travel_m, fed_kg
            if self._parcels and self._parcels[-1][0] == self._travel_m:
                parcel = began_m, began_m, self._parcels.pop()[2] + fed_kg
            self._parcels.append(parcel)
        edge_m, delivered_kg = self._travel_m - self.length_m, 0.0
        while self._parcels and self._parcels[0][0] < edge_m:
            start_m, end_m, mass_kg = self._parcels.popleft()
            if end_m > edge_m:
                left_kg = mass_kg * (end_m - edge_m) / (end_m - start_m)
                self._parcels.appendleft((edge_m, end_m, left_kg))
                mass_kg -= left_kg
            delivered_kg += mass_kg
        self.load_kg = self.load_kg + fed_kg - delivered_kg if self._parcels else 0.0
        return delivered_kg

    def empty(self) -> float:
        """Takes the whole load off, and returns it."""
        load_kg, self.load_kg = self.load_kg, 0.0
        self._parcels.clear()
        return load_kg
