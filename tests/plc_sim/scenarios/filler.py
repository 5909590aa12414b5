"""A small plant for the tests of scenarios. It fills to 50 % at 10 % a second, and soaks for 2 s."""

import textwrap

from plc_sim.scenarios.runner import run_scenarios
from plc_sim.scenarios.suite import load_suite, scenario_files
from softplc.loading import load_plant

PLANT = """\
format: 1
name: filler
title: Filler <i>one</i>
devices:
  rack: {modbus_tcp: "127.0.0.1:5020", watchdog: 500ms}
tags:
  estop_ok: {input: rack.discrete.0}
  pb_start: {input: rack.discrete.1}
  pb_reset: {input: rack.discrete.2}
  stop_ok:  {input: rack.discrete.3}
  remote:   {input: rack.discrete.4}
  lid_open: {input: rack.discrete.5}
  again:    {input: rack.discrete.6}
  divisor:  {input: rack.input.1, type: INT}
  level:    {input: rack.input.0, raw: [0, 10000], range: [0, 100], unit: "%"}
  valve:    {output: rack.coil.0, safe: false}
  soak:     {setting: 2s, range: [1s, 1min]}
  share:    {setting: 0.1, range: [0, 1]}
  calls:    {memory: DINT}
  blip:     {memory: BOOL}
recipes:
  long: {values: {soak: 4s}}
emergency_stop: estop_ok
machine: {sequence: main, start: pb_start, reset: pb_reset, stop: NOT stop_ok, remote: remote,
  done: main.full.X}
interlocks:
  lid: {never: valve AND lid_open, label: no filling with the lid open}
alarms:
  high: {when: level > 80.0}
"""

# It does not look at the lid, so the runtime's guard has to. `blip` is true for one scan, 1 s into the soak.
PROGRAM = """\
PROGRAM main
INITIAL_STEP filling: valve(N); END_STEP
TRANSITION FROM filling TO soaking := level >= 50.0 (* the tank to fill *); END_TRANSITION
STEP soaking: flash(N); END_STEP
TRANSITION FROM soaking TO soaking := again; END_TRANSITION
TRANSITION FROM soaking TO full := soaking.T >= soak; END_TRANSITION
STEP full: END_STEP
ACTION flash: blip := soaking.T = T#1s; END_ACTION
END_PROGRAM
FUNCTION meddle : BOOL
calls := calls + 1;
meddle := TRUE;
END_FUNCTION
"""

MODEL = """\
from dataclasses import dataclass

from plc_sim import Component, Model, Profile, job


@dataclass
class Filler(Model):
    PANEL = {"stop_ok": True}
    rate: float = 10.0
    bursts_at: float = 1000.0
    lined: bool = False
    make: str = ""

    def __post_init__(self):
        self.tank, self.level, self.reports = Component(), 0.0, 0
        self.seconds_to_fill = 100 / self.rate

    @job
    def pour(self, amount: float):
        self.level += amount

    def step(self, dt_s, outputs):
        self.level += self.rate * dt_s * outputs["valve"]
        if self.level > 100:
            self.tank.damage.add("overflowed")
        if self.level > self.bursts_at:
            raise RuntimeError("burst")

    def sense(self):
        return {"level": min(self.level, 100)}

    def report(self):
        self.reports += 1
        return {
            "level_pc": self.level,
            "reports": self.reports,
            "lined": self.lined,
            "make_letters": len(self.make),
            "film_um": Profile(0.5, (10.0, 30.0, float("nan"), 20.0)),
        }
"""


def write_filler(folder, **scenario_files):
    (folder / "tests").mkdir(parents=True)
    files = {"plant.yaml": PLANT, "main.st": PROGRAM, "model.py": MODEL}
    for name, text in (files | {f"tests/{name}.yaml": text for name, text in scenario_files.items()}).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def scenario_file(scenarios):
    """Each scenario is the text under its name, or the text inside its `steps: [ ]`."""
    bodies = {name: text if "steps:" in text else f"steps: [{text}]" for name, text in scenarios.items()}
    return "format: 1\nscenarios:\n" + "".join(
        f"  {name}:\n{textwrap.indent(body, '    ')}\n" for name, body in bodies.items()
    )


def suite_of(folder):
    plant = load_plant(folder)
    return load_suite(plant, scenario_files(plant))


class _Deaf:
    began = ticked = ended = staticmethod(lambda _: None)


def run_filler(folder, scenarios, **options):
    suite = suite_of(write_filler(folder, all=scenario_file(scenarios)))
    return run_scenarios(suite, suite.scenarios, _Deaf(), **options)
