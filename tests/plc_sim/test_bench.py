"""The Bench's own contract, and what a user sees when their model is wrong."""

import copy
import re
from pathlib import Path

import pytest

from plc_sim import Bench, ModelError
from tests.support.small_plant import write_plant

HEAD = "from dataclasses import dataclass\nfrom plc_sim import Model\n@dataclass\nclass Belt(Model):\n"


def test_time_starts_at_zero_and_counts_whole_scans(conveyor):
    bench = Bench(conveyor)
    assert bench.time == 0
    bench.press("pb_start")
    assert bench.time == 0.2
    bench.run(0.001)
    assert bench.time == 0.21
    assert bench.run_until(lambda: True, timeout=1) == 0


def test_a_time_out_says_where_the_machine_stands():
    bench = Bench("hydro_printer")
    bench.press("pb_start")
    with pytest.raises(TimeoutError, match="running in step 'heating', waiting for the water to reach 35 °C"):
        bench.run_until(lambda: bench["up"], timeout=1)
    assert bench.time == 1.2


def test_two_moves_of_one_switch_are_both_seen(conveyor):
    bench = Bench(conveyor)
    bench.set("estop_ok", False)
    bench.set("estop_ok", True)
    bench.run(0.01)
    assert bench["machine.state"] == "emergency_stopped"


def test_setting_a_sensor_overrules_the_model_until_the_fault_is_cleared():
    bench = Bench("hydro_printer")
    bench.set("level_ok", False)
    bench.run(1)
    assert not bench["level_ok"]
    bench.clear_fault("level_ok")
    bench.run(0.01)
    assert bench["level_ok"]


def test_a_lost_device_keeps_its_outputs_until_its_watchdog_runs_out():
    bench = Bench("hydro_printer", start_temp=33)
    bench.press("pb_start")
    bench.fault("rack", "lost")
    assert bench.run_until(lambda: bench.model.lift.speed_m_s < 0.08, timeout=1) == pytest.approx(
        0.5, abs=0.011
    )


def test_a_copy_of_a_bench_goes_on_as_the_bench_would_and_apart_from_it():
    bench = Bench("hydro_printer", start_temp=33)
    bench.press("pb_start")
    stopped, twin = bench.copy(), bench.copy()
    stopped.press("pb_stop")
    for each in (stopped, twin, bench):
        each.run(5)
    assert (twin.report, twin["arm_depth"], twin.time) == (bench.report, bench["arm_depth"], bench.time)
    assert stopped.report["arm_depth_m"] < 0.03 < bench.report["arm_depth_m"]


def test_a_model_sees_where_a_switch_really_stands_and_a_job_may_move_it(tmp_path):
    model = "from plc_sim import job\n" + HEAD + "    @job\n    def open(self):\n"
    bench = Bench(write_plant(tmp_path, model=model + "        self.switches['guard_open'] = True\n"))
    bench.fault("jam", "stuck_on")
    bench.set("away", True)
    assert (bench.model.switches["jam"], bench.model.switches["away"]) == (False, True)
    assert bench.model.jobs == ["open"]
    bench.do("open")
    bench.run(0.01)
    assert bench["guard_open"]


def test_a_copy_of_a_model_is_a_snapshot():
    bench = Bench("hydro_printer", start_temp=33)
    snapshot = copy.deepcopy(bench.model)
    bench.press("pb_start")
    assert bench.model.lift.position_m > snapshot.lift.position_m == 0


@pytest.mark.parametrize(
    ("mistake", "kind", "says"),
    [
        (lambda bench: bench["water_tmp"], KeyError, "Did you mean 'water_temp'"),
        (lambda bench: bench.set("pump", True), ValueError, "not an input"),
        (lambda bench: bench.set("pb_up", "on"), ValueError, "True, False or a number"),
        (lambda bench: bench.press("pb_strat"), ValueError, "Did you mean 'pb_start'"),
        (lambda bench: bench.select("automatic"), ValueError, "auto"),
        (lambda bench: bench.fault("limit_botom", "stuck_off"), ValueError, "Did you mean 'limit_bottom'"),
        (lambda bench: bench.fault("heater_1", "burned_out"), ValueError, "Did you mean 'burnt_out'"),
        (lambda bench: bench.command("go"), ValueError, "start"),
        (lambda bench: bench.do("refil"), ValueError, "Did you mean 'refill'"),
        (lambda bench: bench.run(-1), ValueError, "0 or more"),
        (lambda _: Bench("hydro_printer", start_tmp=3), ModelError, "Did you mean 'start_temp'"),
        (lambda _: Bench("hydro_printer", start_temp="warm"), ModelError, "such as 14"),
    ],
)
def test_a_wrong_name_or_value_is_refused_with_the_cure(mistake, kind, says):
    with pytest.raises(kind, match=says):
        mistake(Bench("hydro_printer"))


@pytest.mark.parametrize(
    ("model", "says"),
    [
        ("x = (\n", r"model.py:1: SyntaxError"),
        ("import not_there\n", r"model.py:1: ModuleNotFoundError"),
        ("x = 1\n", "one subclass of plc_sim.Model"),
        ("from plc_sim import Model\nclass Belt(Model): pass\n", "needs the decorator @dataclass"),
        (
            HEAD + "    def step(self, dt_s, outputs):\n        outputs['moter']\n",
            "model.py:6: KeyError: 'moter'.*Did you mean 'motor'",
        ),
        (HEAD + "    def sense(self):\n        return {'jamm': True}\n", "Did you mean 'jam'"),
        (HEAD + "    def sense(self):\n        pass\n", "must return a dict"),
        (HEAD + "    def sense(self):\n        return {'jam': 'no'}\n", "'no' for 'jam'"),
        (HEAD + "    def update(self, dt_s, outputs):\n        pass\n", "nothing calls update"),
        (HEAD + "    def sense(self):\n        return {'load': float('nan')}\n", "nan for 'load'"),
    ],
)
def test_a_broken_model_is_reported_by_file_and_cause(tmp_path, model, says):
    with pytest.raises(ModelError, match=says):
        Bench(write_plant(tmp_path, model=model))


def test_the_manuals_examples_run(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/simulation.md").read_text(encoding="utf-8")
    session, model = re.findall(r"```python\n(.*?)```", manual, re.S)
    exec(session, {})

    door = """
  is_open: {input: rack.discrete.20}
  is_closed: {input: rack.discrete.21}
  opening: {output: rack.coil.20, safe: false}
  closing: {output: rack.coil.21, safe: false}
  jam: """
    program = "PROGRAM main\nopening := machine.running AND NOT is_open;\nEND_PROGRAM\n"
    bench = Bench(write_plant(tmp_path, ("\n  jam: ", door), program=program, model=model))
    bench.press("pb_start")
    bench.run_until(lambda: bench["is_open"], timeout=6)
    assert bench.time == pytest.approx(1 / 0.2, abs=0.1)
