"""What a scenario can look at: the program's variables, the machine's status, and the model's report."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from iec61131 import Slot
from iec61131.datatypes import Family, ScalarType, StringType
from plc_sim.readings import Profile, Reading
from softplc.loading import Plant
from softplc.suggestions import suggest

Kind = Literal["bit", "choice", "whole", "single", "double", "time", "text"]
Value = bool | int | float | str
"""A time is whole nanoseconds, and a choice is its name."""

MODEL = "model."
STATE = "machine.state"
STEP = "machine.step"
STEP_TIME = "machine.step_time"

_STATUS: dict[str, Kind] = {
    STEP: "text",
    STEP_TIME: "time",
    "machine.packml_state": "whole",
    **{f"machine.{name}": "text" for name in ("step_label", "waiting_for", "reason", "recipe")},
    **{f"machine.{verb}_refusal": "text" for verb in ("start", "reset", "mode", "hold", "setting")},
}


@dataclass(frozen=True)
class Signal:
    name: str
    source: Literal["image", "status", "model"]
    kind: Kind
    unit: str = ""
    choices: tuple[str, ...] = ()

    @property
    def is_number(self) -> bool:
        return self.kind in ("whole", "single", "double", "time")

    def show(self, value: Value) -> str:
        if self.kind == "bit":
            return "TRUE" if value else "FALSE"
        if self.kind == "time":
            return seconds(int(value))
        if self.kind == "text" and self.name != STEP:
            return f"'{value}'"
        digits = 7 if self.kind == "single" else 10
        text = f"{value:.{digits}g}" if isinstance(value, float) else str(value)
        return f"{text} {self.unit}".rstrip()


def seconds(time_ns: float) -> str:
    return f"{time_ns / 1e9:.6f}".rstrip("0").rstrip(".") + " s"


def find_variable(plant: Plant, name: str) -> Signal | None:
    """The variable of that name, if it holds a single value."""
    try:
        slot = plant.program.slot(name)
    except KeyError:
        return None
    if "__" in slot.path or not (kind := _kind(slot)):
        return None
    tag = plant.description.tags.get(slot.path)
    return Signal(slot.path, "image", kind, tag.unit if tag else "", tuple((slot.enum_values or {}).values()))


def find_status(name: str) -> Signal | None:
    return Signal(name.lower(), "status", _STATUS[name.lower()]) if name.lower() in _STATUS else None


def find_signal(plant: Plant, report: Mapping[str, Reading], name: str) -> Signal:
    """Raises LookupError with a message and a hint."""
    if signal := find_status(name) or find_variable(plant, name):
        return signal
    for key, reading in report.items():
        if name.lower() == MODEL + key.lower():
            if isinstance(reading, Profile):
                hint = "Have the model report its least, most or mean, and check that."
                raise LookupError(f"'{name}' is a profile, not one value", hint)
            return Signal(MODEL + key, "model", "bit" if isinstance(reading, bool) else "double")
    readings = [MODEL + key for key, reading in report.items() if not isinstance(reading, Profile)]
    if name.lower().startswith(MODEL):
        keys = [reading.removeprefix(MODEL) for reading in readings]
        raise LookupError(
            f"the model does not report '{name[len(MODEL) :]}'", suggest(name[len(MODEL) :], keys)
        )
    known = [*plant.description.tags, *_STATUS, *readings, *_members_near(plant, name)]
    raise LookupError(f"'{name}' is not a tag, a status or a variable with one value", suggest(name, known))


def _members_near(plant: Plant, name: str) -> Iterator[str]:
    yield from (f"alarms.{alarm.name}" for alarm in plant.description.alarms)
    yield from (step.active.path for chart in plant.program.charts.values() for step in chart.steps)
    with contextlib.suppress(KeyError):
        yield from (part.path for part in plant.program.slot(name.rpartition(".")[0]).parts() if _kind(part))


def _kind(slot: Slot) -> Kind | None:
    datatype = slot.type
    if not isinstance(datatype, ScalarType):
        return "text" if isinstance(datatype, StringType) else None
    if datatype.values:
        return "choice"
    kinds: dict[Family, Kind] = {
        Family.BOOL: "bit",
        Family.DURATION: "time",
        Family.CHARACTER: "text",
        Family.REAL: "single" if slot.size == 4 else "double",
    }
    return kinds.get(datatype.family, "whole")
