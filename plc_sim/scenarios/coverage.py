"""Which chart steps, transitions and alarms the scenarios have reached."""

from dataclasses import dataclass
from pathlib import Path

from iec61131 import Transition
from plc_sim.scenarios.trace import Trace
from softplc.loading import Plant
from softplc.plant.alarms import EMERGENCY_STOP, IO_LOST


@dataclass
class Tally:
    noun: str
    reached: dict[str, bool]

    @property
    def missed(self) -> list[str]:
        return [name for name, reached in self.reached.items() if not reached]

    @property
    def summary(self) -> str:
        return f"{sum(self.reached.values())} of {len(self.reached)} {self.noun}"


class Coverage:
    def __init__(self, plant: Plant) -> None:
        charts, file = plant.program.charts, plant.description.file
        self._steps = {
            f"{path}.{step.name}": step.active.path for path, chart in charts.items() for step in chart.steps
        }
        self._transitions = {
            _name(path, transition): transition
            for path, chart in charts.items()
            for transition in chart.transitions
        }
        self.steps = Tally("steps", dict.fromkeys(self._steps, False))
        self.transitions = Tally("transitions", dict.fromkeys(self._transitions, False))
        # The guard's own alarms are left out: a right program never raises them.
        alarms = [EMERGENCY_STOP, *[IO_LOST] * bool(file.devices), *file.alarms]
        self.alarms = Tally("alarms", dict.fromkeys(alarms, False))

    @property
    def tallies(self) -> tuple[Tally, ...]:
        return self.steps, self.transitions, self.alarms

    def add(self, trace: Trace, image: bytearray) -> None:
        """Counts one scenario, given the image at its end."""
        for name in self.steps.missed:
            self.steps.reached[name] = any(value for _, value in trace.changes(self._steps[name]))
        for name in self.transitions.missed:
            self.transitions.reached[name] = self._transitions[name].fired.read(image)
        for name in self.alarms.missed:
            self.alarms.reached[name] = any(value for _, value in trace.changes(f"alarms.{name}"))

    def render(self) -> str:
        lines = [f"Reached {', '.join(tally.summary for tally in self.tallies)}."]
        for tally in self.tallies:
            if tally.missed:
                lines += [f"{tally.noun.capitalize()} not reached:", *(f"  {name}" for name in tally.missed)]
        return "\n".join(lines)


def _name(chart: str, transition: Transition) -> str:
    sources, targets = (", ".join(steps) for steps in (transition.sources, transition.targets))
    return f"{chart}: {sources} -> {targets} ({Path(transition.file.name).name}:{transition.line})"
