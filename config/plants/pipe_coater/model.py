"""The pipe coater's physics. docs/pipe-coater.md tells the design's figures from the added ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from plc_sim import AirSupply, Component, Lag, Model, Profile, Reading, Sensor, job

FEED_M_S = 0.05
RUN_UP_M = 0.4
CELL_M = 0.1
FLOODED = 3.0  # times the nominal film
OVERSPRAY_M = 0.05  # past the mouth
PULLER_M = 0.3  # from the mouth

# The motor, at 6.3 bar.
RATED_BAR = 6.3
FREE_RPM = 38.1
STALL_N_M = 402.7
MOTOR_LAG_S = 0.3
STANDSTILL_RPM = 0.05

ROLLER_M = 0.03
WORN_ROLLER_M = 0.028
FRICTION = 0.78
PAINTED_FRICTION = 0.2
SPRING_N_PER_MM = 120 / 46
SPRING_FREE_MM = 90.0
SPRING_SHORTEST_MM = 44.0  # 120 N
LOOSENING_MM_S = 0.5

HEAD_KG = 15.0
STIFF_DRAG = 3.0  # times the usual
STRETCHY_N_PER_M = 150.0
STRETCH_STEP_S = 0.001
TUG = 1.25  # times the roller's speed

SUPPLY_BAR = 8.0
SUPPLY_SWITCH_BAR = 6.0
CLOGGED_BAR_PER_L_S = 1.6
CLOGGED_NOZZLE = 0.6  # of the flow
THREADING_S = 3.0


class Filter(Component):
    FAULTS = ("clogged",)


class Roller(Component):
    FAULTS = ("worn_sleeve", "painted")


class Spring(Component):
    FAULTS = ("loose_nuts",)


class Cable(Component):
    FAULTS = ("stretchy", "tugged", "unclipped")


class Nozzle(Component):
    FAULTS = ("clogged", "blocked")


@dataclass
class Head(Component):
    """The spray head on its wheels. Each way of pulling it returns the cable's tension."""

    FAULTS = ("stiff", "snagged")

    breakaway_n: float
    running_n: float
    position_m: float = 0.0
    speed_m_s: float = 0.0

    @property
    def resistance_n(self) -> float:
        if "snagged" in self.faults:
            return math.inf
        force_n = self.running_n if self.speed_m_s else self.breakaway_n
        return force_n * STIFF_DRAG if "stiff" in self.faults else force_n

    def pull(self, dt_s: float, force_n: float) -> float:
        """With a given force."""
        speed_m_s = max(0.0, self.speed_m_s + (force_n - self.resistance_n) / HEAD_KG * dt_s)
        self.position_m += (self.speed_m_s + speed_m_s) / 2 * dt_s
        self.speed_m_s = speed_m_s
        return force_n

    def follow(self, dt_s: float, travel_m: float, speed_m_s: float, grip_n: float) -> float:
        """At a given speed, as far as the grip allows."""
        if not speed_m_s:
            return self.pull(dt_s, 0.0)
        resistance_n = self.resistance_n
        needed_n = resistance_n + HEAD_KG * (speed_m_s - self.speed_m_s) / dt_s
        if needed_n > grip_n:
            return self.pull(dt_s, grip_n)
        # Breakaway is over before the head has any speed to speak of.
        tension_n = max(0.0, needed_n) if self.speed_m_s else resistance_n
        self.position_m += travel_m
        self.speed_m_s = speed_m_s
        return tension_n


@dataclass
class Pipe(Component):
    """The film in each 0.1 m from the far end, as a share of nominal."""

    length_m: float
    film: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self.film = [0.0] * math.ceil(self.length_m / CELL_M - 1e-9)

    def coat(self, from_m: float, to_m: float, nominal_m: float) -> None:
        """Spreads the paint that would give `nominal_m` of pipe its nominal film."""
        if to_m > self.length_m + OVERSPRAY_M:
            self.damage.add("had paint sprayed past its mouth")
        first, last = int(from_m / CELL_M), int(to_m / CELL_M)
        for cell in range(first, min(last + 1, len(self.film))):
            share = 1.0
            if first != last:
                share = (min(to_m, (cell + 1) * CELL_M) - max(from_m, cell * CELL_M)) / (to_m - from_m)
            self.film[cell] += share * nominal_m / CELL_M
            if self.film[cell] > FLOODED:
                self.damage.add("was flooded with paint")

    def judged(self, head_m: float) -> list[float]:
        """The whole cells that the head has passed, after the run-up."""
        return self.film[round(RUN_UP_M / CELL_M) : int((min(head_m, self.length_m) + 0.001) / CELL_M)]


@dataclass
class PipeCoater(Model):
    PANEL: ClassVar = {"stop_pb": True, "guard_closed": True, "operator_present": True}
    DEMO: ClassVar = {"attendant": True}
    # Three exchanges can pass between the end switch and the valves: 15 mm, and 0.3 s in the speed loop.
    MAX_LAG_S = 0.1

    pipe_m: float = 12.0
    nominal_l_min: float = 9.5  # the flow that gives this pipe its nominal film at 3 m/min
    breakaway_n: float = 17.0
    running_n: float = 13.3
    spring_mm: float = 60.0
    attendant: bool = False  # threads the next pipe whenever DONE is lit

    def __post_init__(self) -> None:
        if not 0 <= self.running_n <= self.breakaway_n:
            raise ValueError("running_n must be from 0 to breakaway_n")
        self.supply = AirSupply(0.1, 0.014, SUPPLY_BAR, relief_bar=SUPPLY_BAR, leak_s=40.0)
        self.filter, self.roller, self.spring = Filter(), Roller(), Spring()
        self.cable, self.nozzle = Cable(), Nozzle()
        self.head = Head(self.breakaway_n, self.running_n)
        self.pipe = Pipe(0.0)
        self.encoder = Sensor(noise=0.005, resolution=0.005, seed=1)
        self.load_cell = Sensor(noise=0.1, resolution=0.1, seed=2)
        self.motor_rpm = Lag(MOTOR_LAG_S)
        self.isolator_open = True
        self.pressure_bar = self.paint_l_min = self.paint_used_l = self.waited_s = 0.0
        self.set_spring(self.spring_mm)
        self.load_pipe()

    @job
    def load_pipe(self, length_m: float | None = None, nominal_l_min: float | None = None) -> None:
        """The operator puts the head at the far end of a bare pipe, and zeroes the measuring wheel."""
        length_m = self.pipe_m if length_m is None else length_m
        nominal_l_min = self.nominal_l_min if nominal_l_min is None else nominal_l_min
        if not 0 < length_m <= 12:
            raise ValueError(f"a pipe is over 0 and up to 12 m long, not {length_m}")
        if not nominal_l_min > 0:
            raise ValueError(f"the nominal paint flow must be over 0 L/min, not {nominal_l_min}")
        self.pipe_m, self.nominal_l_min = length_m, nominal_l_min
        damage, self.pipe = self.pipe.damage, Pipe(length_m)
        self.pipe.damage = damage
        self.head.position_m = self.head.speed_m_s = 0.0
        self.measured_m = self.cable_m_s = self.stretch_m = self.tension_n = self.peak_tension_n = 0.0

    @job
    def set_spring(self, length_mm: float = 60.0) -> None:
        """The operator turns the nuts on the pinch spring."""
        if not SPRING_SHORTEST_MM <= length_mm <= SPRING_FREE_MM:
            raise ValueError(f"the spring can be set from 44 mm (120 N) to 90 mm (free), not {length_mm}")
        self.spring_mm = length_mm

    @job
    def shut_isolator(self) -> None:
        """The operator shuts the ball valve, which vents the puller."""
        self.isolator_open = False

    @job
    def open_isolator(self) -> None:
        """The operator opens the ball valve."""
        self.isolator_open = True

    @property
    def pinch_n(self) -> float:
        return SPRING_N_PER_MM * (SPRING_FREE_MM - self.spring_mm)

    @property
    def roller_m(self) -> float:
        return WORN_ROLLER_M if "worn_sleeve" in self.roller.faults else ROLLER_M

    def step(self, dt_s: float, outputs: Mapping[str, Any]) -> None:
        if self.spring.faults:
            self.spring_mm = min(SPRING_FREE_MM, self.spring_mm + LOOSENING_MM_S * dt_s)
        from_m = self.head.position_m
        turns = self._run_motor(dt_s, outputs)
        if dt_s:
            self._pull(dt_s, turns)
        self._spray(dt_s, from_m, outputs["paint_setpoint"] if outputs["spray_enable"] else 0.0)
        self.encoder.step(dt_s, self.cable_m_s * 60)
        self.load_cell.step(dt_s, self.tension_n)
        if self.attendant:
            self.waited_s = self.waited_s + dt_s if outputs["lamp_done"] and self.measured_m else 0.0
            if self.waited_s >= THREADING_S:
                self.load_pipe()

    def sense(self) -> dict[str, Any]:
        return {
            "air_isolator_open": self.isolator_open,
            "supply_pressure_ok": self.supply.pressure_bar >= SUPPLY_SWITCH_BAR,
            "air_pressure": self.pressure_bar,
            "roller_speed": self.motor_rpm.value // 0.05 * 0.05,
            "cable_speed": self.encoder.reading if self.cable_m_s else 0.0,
            "cable_position": self.measured_m // 0.002 * 0.002,
            "cable_tension": self.load_cell.reading,
            "pinch_force": self.pinch_n,
            "head_at_end": self.head.position_m >= self.pipe_m,
            "paint_flow": self.paint_l_min,
        }

    def report(self) -> dict[str, Reading]:
        judged = self.pipe.judged(self.head.position_m) or [0.0]
        torque_n_m = self.tension_n * self.roller_m / 2
        return {
            "film_pct": Profile(CELL_M, tuple([100 * share for share in self.pipe.film])),
            "film_least_pct": 100 * min(judged),
            "film_most_pct": 100 * max(judged),
            "film_mean_pct": 100 * sum(judged) / len(judged),
            "head_m": self.head.position_m,
            "feed_m_min": self.head.speed_m_s * 60,
            "roller_rpm": self.motor_rpm.value,
            "tension_n": self.tension_n,
            "torque_n_m": torque_n_m,
            "peak_torque_n_m": self.peak_tension_n * self.roller_m / 2,
            "power_w": torque_n_m * self.motor_rpm.value * math.tau / 60,
            "air_used_l": self.supply.used_m3 * 1000,
            "paint_used_l": self.paint_used_l,
        }

    def _run_motor(self, dt_s: float, outputs: Mapping[str, Any]) -> float:
        """Returns the roller's turns."""
        fed = outputs["run_valve"] and self.isolator_open
        # 5 L/s at 32 rpm and 4 bar is 1 L/s for each bar absolute.
        l_s_per_bar = self.motor_rpm.value / 32 if fed else 0.0
        inlet_bar = self.supply.pressure_bar if self.isolator_open else 0.0
        if self.filter.faults:
            loss = CLOGGED_BAR_PER_L_S * l_s_per_bar
            inlet_bar = max(0.0, (inlet_bar - loss) / (1 + loss))
        self.pressure_bar = bar = min(outputs["pressure_setpoint"], inlet_bar)
        self.supply.step(dt_s, True, l_s_per_bar * (bar + 1) / 1000)

        target_rpm = 0.0
        if fed and bar:
            free_rpm = FREE_RPM * (bar / RATED_BAR) ** 0.374 * outputs["throttle_cmd"] / 100
            load = self.tension_n * self.roller_m / 2 / (STALL_N_M * bar / RATED_BAR)
            target_rpm = free_rpm * max(0.0, 1 - load)
        if not target_rpm and self.motor_rpm.value < STANDSTILL_RPM:
            self.motor_rpm.value = 0.0
        return self.motor_rpm.step(dt_s, target_rpm) / 60

    def _pull(self, dt_s: float, turns: float) -> None:
        head, faults = self.head, self.cable.faults
        turn_m = math.pi * self.roller_m * (TUG if "tugged" in faults else 1.0)
        travel_m, speed_m_s = turns * turn_m, self.motor_rpm.value / 60 * turn_m
        grip_n = self.pinch_n * (PAINTED_FRICTION if "painted" in self.roller.faults else FRICTION)
        if "unclipped" in faults:
            self.tension_n, self.cable_m_s = head.pull(dt_s, 0.0), speed_m_s
        elif "stretchy" in faults:
            travel_m = self._stretch(dt_s, travel_m, grip_n)
            self.tension_n, self.cable_m_s = self.stretch_m * STRETCHY_N_PER_M, travel_m / dt_s
        else:
            from_m = head.position_m
            self.tension_n = head.follow(dt_s, travel_m, speed_m_s, grip_n)
            travel_m, self.cable_m_s = head.position_m - from_m, head.speed_m_s
        if not self.encoder.faults:
            self.measured_m += travel_m
        if self.tension_n > self.peak_tension_n:
            self.peak_tension_n = self.tension_n
        if head.position_m >= self.pipe_m + PULLER_M:
            head.position_m, head.speed_m_s = self.pipe_m + PULLER_M, 0.0
            head.damage.add("ran into the puller")

    def _stretch(self, dt_s: float, travel_m: float, grip_n: float) -> float:
        """The head as a mass on a spring, in short steps. Returns the cable that passed the rollers."""
        head, steps = self.head, math.ceil(dt_s / STRETCH_STEP_S - 1e-9)
        before_m = head.position_m + self.stretch_m
        for _ in range(steps):
            from_m = head.position_m
            head.pull(dt_s / steps, self.stretch_m * STRETCHY_N_PER_M)
            stretch_m = self.stretch_m + travel_m / steps - (head.position_m - from_m)
            self.stretch_m = min(max(0.0, stretch_m), grip_n / STRETCHY_N_PER_M)
        return head.position_m + self.stretch_m - before_m

    def _spray(self, dt_s: float, from_m: float, flow_l_min: float) -> None:
        if faults := self.nozzle.faults:
            flow_l_min *= 0.0 if "blocked" in faults else CLOGGED_NOZZLE
        self.paint_l_min = flow_l_min
        if flow_l_min:
            self.paint_used_l += flow_l_min / 60 * dt_s
            self.pipe.coat(from_m, self.head.position_m, FEED_M_S * dt_s * flow_l_min / self.nominal_l_min)
