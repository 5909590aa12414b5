"""What a person may ask of a running simulation, in virtual time."""

import asyncio
import json
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from plantloop.inputs import open_plant, open_simulation
from plc_sim.console import Console
from plc_sim.model import ModelError
from plc_sim.simulator import Simulator
from softplc.scan.clock import Pace
from softplc.simulation_messages import SimulationRequest
from tests.support.processes import wait_for
from tests.support.small_plant import write_plant

MS = 1_000_000
MODEL = """\
from dataclasses import dataclass
from plc_sim import Axis, Hopper, Model, Profile, Sensor, job

@dataclass
class Belt(Model):
    def __post_init__(self):
        self.bin, self.cell, self.belt = Hopper(50), Sensor(noise=0.001), Axis((-1, 9), 2.0)

    @job
    def tip(self, mass_kg: float, sacks: int = 1):
        "Tips sacks in."
        self.bin.add(mass_kg * sacks)
        if sacks == 13:
            raise RuntimeError("the sack split")
        if sacks == 14:
            raise SystemExit

    def step(self, dt_s, outputs):
        self.belt.step(dt_s, outputs["motor"] * 1.0)
        self.cell.step(dt_s, self.bin.mass_kg)

    def sense(self):
        return {"load": self.bin.mass_kg / self.bin.capacity_kg * 50, "at_end": self.belt.position_m > 8}

    def report(self):
        return {"mass_kg": self.bin.mass_kg, "wear_mm": Profile(1, (3, 1, 2)), "odds": float("nan")}
"""


class Desk:
    def __init__(self, plant, **options):
        self.simulation = open_simulation(open_plant(str(plant), quiet=True), **options)
        self.console = Console(self.simulation)
        self.now_ns, self._raw = 0, {}

    def reply(self, verb, *arguments, session="one", late=False):
        expires_ns = self.now_ns - late
        request = SimulationRequest(verb=verb, arguments=arguments, session=session, expires_ns=expires_ns)
        return self.console.answer(request, self.now_ns)

    def ask(self, *request, **options):
        return self.reply(*request, **options).refusal

    @property
    def state(self):
        return json.loads(self.reply("read_state").model_dump_json())["state"]

    def wire(self, name, after_ms=0):
        self.now_ns += after_ms * MS
        self.console.panel.let_up(self.now_ns)
        self._raw |= self.simulation.changed_inputs() or {}
        return self._raw[name]


@pytest.fixture
def desk(tmp_path):
    return Desk(write_plant(tmp_path / "plant", model=MODEL))


def kinds(desk):
    return {control["name"]: control["kind"] for control in desk.state["controls"]}


def test_the_panel_has_each_input_that_the_model_does_not_sense(desk):
    assert kinds(desk) == {
        **dict.fromkeys(["pb_start", "pb_stop", "pb_reset", "pb_jog"], "button"),
        **dict.fromkeys(["guard_open", "jam", "away"], "switch"),
        "estop_ok": "emergency_stop",
        "remote": "key",
        "mistake": "dial",
    }
    assert desk.reply("select", "test").old == "auto"
    assert [desk.wire(contact) for contact in ("sel_auto", "sel_manual", "sel_test")] == [False, False, True]
    assert desk.state["selected"] == "test"
    assert (desk.ask("set_switch", "mistake", "-3"), desk.wire("mistake")) == ("", -3)


def test_a_model_says_what_latches_and_a_normally_closed_button_opens():
    assert kinds(Desk("sandblaster"))["system_on"] == "switch"
    assert kinds(Desk("vessel_welder"))["select_long"] == "button"
    coater = Desk("pipe_coater")
    coater.ask("press", "stop_pb")
    assert (coater.wire("stop_pb"), coater.wire("stop_pb", after_ms=500)) == (False, True)


def test_a_button_comes_up_unless_renewed_and_a_late_renewal_presses_nothing(desk):
    desk.ask("press", "pb_jog", "pb_start")
    assert desk.wire("pb_jog", after_ms=499)
    assert desk.ask("renew", "pb_jog") == ""
    assert (desk.wire("pb_jog", after_ms=499), desk.wire("pb_start")) == (True, False)
    assert not desk.wire("pb_jog", after_ms=1)
    assert "come up" in desk.ask("renew", "pb_jog")
    assert "expired" in desk.ask("press", "pb_jog", late=True)
    assert not desk.wire("pb_jog")


def test_a_click_lasts_long_enough_to_be_seen_and_lets_go_for_its_own_session_only(desk):
    desk.ask("press", "pb_start", "pb_jog")
    desk.ask("press", "pb_jog", session="two")
    desk.ask("release", "pb_start", "pb_jog")
    assert desk.wire("pb_start", after_ms=199)
    assert (desk.wire("pb_start", after_ms=1), desk.wire("pb_jog")) == (False, True)


def test_a_job_takes_its_arguments_and_shows_in_the_report_and_the_damage(desk):
    (job,) = desk.state["jobs"]
    assert job["help"] == "Tips sacks in."
    assert [tuple(each.values()) for each in job["arguments"]] == [
        ("mass_kg", True, ""),
        ("sacks", False, "1"),
    ]
    assert desk.ask("do_job", "tip", '{"mass_kg": "10", "sacks": "4"}') == ""
    assert desk.wire("load") == 12_000, "40 of 80 kg, on 4000 to 20000"
    assert desk.state["report"] == {"mass_kg": 40, "wear_mm": {"least": 1, "most": 3}, "odds": None}
    desk.ask("do_job", "tip", '{"mass_kg": "11"}')
    assert desk.state["damage"] == ["bin overflowed"]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (("do_job", "step", "{}"), "no job 'step'"),
        (("do_job", "tip", ""), "needs a value for 'mass_kg'"),
        (("do_job", "tip", "[1]"), "JSON object"),
        (("do_job", "tip", '{"mass": "1"}'), "'mass' is not an argument"),
        (("do_job", "tip", '{"mass_kg": "nan"}'), "mass_kg: 'nan' is not a number"),
        (("do_job", "tip", '{"mass_kg": "9", "sacks": "13"}'), "model.py:14: RuntimeError: the sack split"),
        (("do_job", "tip", '{"mass_kg": "9", "sacks": "14"}'), "SystemExit"),
        (("set_number", "bin.faults", "1"), "no number 'bin.faults'"),
        (("set_number", "bin.mass_kg", "-1"), "takes 0 to"),
        (("set_number", "bin.mass_kg", "inf"), "not a number"),
        (("set_number", "cell.seed", "0.5"), "not a whole number"),
        (("set_number", "bin.capacity_kg", "0"), "ZeroDivisionError"),
        (("set_number", "cell.sample_s", "0"), "takes too long"),
        (("set_switch", "at_end", "true"), "not a switch"),
        (("set_switch", "pb_jog", "true"), "not a switch"),
        (("set_switch", "jam", "2"), "not true or false"),
        (("press", "pb_jog", "estop_ok"), "not a push button"),
        (("select", "off"), "no position 'off'"),
        (("inject_fault", "bin", "lost"), "no fault 'lost'"),
        (("clear_fault", "nothing"), "'nothing' is not"),
    ],
)
def test_a_bad_request_is_refused_and_changes_nothing(desk, asked, cause):
    before = desk.state
    assert cause in desk.ask(*asked)
    assert desk.state == before
    assert desk.ask("set_switch", "jam", "true") == ""
    desk.simulation.step(1)
    assert desk.wire("jam") and desk.simulation.model.switches["jam"]


def test_faults_are_listed_until_they_are_cleared(desk):
    for name, kind in [("at_end", "stuck_off"), ("at_end", "stuck_on"), ("rack", "lost"), ("bin", "bridged")]:
        assert desk.ask("inject_fault", name, kind) == ""
    assert desk.state["faults"] == {"at_end": ["stuck_on"], "rack": ["lost"], "bin": ["bridged"]}
    assert desk.wire("at_end")
    assert [desk.reply("clear_fault", name).old for name in ("at_end", "rack")] == ["stuck_on", "lost"]
    assert (desk.state["faults"], desk.wire("at_end")) == ({"bin": ["bridged"]}, False)


def test_a_number_that_breaks_the_model_later_is_undone_and_the_io_is_lost(desk):
    simulation = desk.simulation
    assert desk.reply("set_number", "belt.acceleration_m_s2", "0").old == "2"
    desk.ask("set_switch", "estop_ok", "false")
    simulation.write_output(simulation.plant.description.tags["motor"], True)
    with pytest.raises(ModelError) as failure:
        simulation.step(0.01)

    assert desk.console.recover(failure.value)
    simulation.step(1)
    assert desk.state["numbers"]["belt.position_m"] == 0.75, "0.5 s up to 1 m/s, and 0.5 s at it"
    assert "before belt.acceleration_m_s2 was set" in desk.state["problem"]
    assert (desk.state["faults"], desk.wire("estop_ok")) == ({"rack": ["lost"]}, False)
    desk.ask("clear_fault", "rack")
    assert desk.state["problem"] == ""
    assert not desk.console.recover(failure.value), "nothing is left to blame"


async def test_a_served_simulator_outlives_a_garbled_request_and_a_number_that_breaks_it_later(desk):
    simulation = desk.simulation

    async def send(line):
        reader, writer = await asyncio.open_unix_connection(path)
        with closing(writer):
            writer.write(line.encode() + b"\n")
            return await reader.read()

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sim"
        async with Simulator(simulation, Pace()).serving("127.0.0.1", 0, path):
            assert await send("{") == b""
            arguments = ("belt.acceleration_m_s2", "0")
            request = SimulationRequest(verb="set_number", arguments=arguments, session="", expires_ns=2**63)
            assert json.loads(await send(request.model_dump_json()))["refusal"] == ""
            simulation.write_output(simulation.plant.description.tags["motor"], True)
            await wait_for(lambda: simulation.model.belt.position_m > 0)
    assert simulation.faults == {"rack": ["lost"]}


@pytest.mark.parametrize(
    ("job", "given"), [("load_vessel", {"diameter_mm": "6000"}), ("set_source", {"current_a": "-1"})]
)
def test_the_welder_refuses_what_no_operator_could_do(job, given):
    assert f"not {float(*given.values())}" in Desk("vessel_welder").ask("do_job", job, json.dumps(given))
