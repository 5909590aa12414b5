"""Local and Remote, remote commands, and hold-to-run leases."""

import pytest

from plc_sim import Bench
from softplc.address_space import Verb
from softplc.link.messages import Command
from softplc.loading import load_plant
from softplc.scan import variables
from softplc.scan.commands import CommandDesk
from softplc.scan.controller import Controller
from softplc.scan.status import LOCAL, Status


@pytest.fixture
def remote(conveyor):
    bench = Bench(conveyor)
    bench.set("remote", True)
    return bench


@pytest.fixture
def jogging(remote):
    assert remote.command("set_mode", "manual") == ""
    assert remote.command("start") == ""
    assert remote.command("hold", "pb_jog") == ""
    assert remote["motor"]
    return remote


@pytest.mark.parametrize("command", [["start"], ["reset"], ["set_mode", "test"], ["hold", "pb_jog"]])
def test_in_local_remote_commands_are_refused_with_the_reason(conveyor, command):
    bench = Bench(conveyor)
    assert bench.command(*command) == LOCAL
    assert (bench["machine.state"], bench["machine.mode"]) == ("idle", "auto")


def test_in_remote_the_panel_neither_starts_nor_selects_nor_jogs(remote):
    remote.run(0.1)
    remote.select("test")
    remote.press("pb_start")
    assert (remote["machine.state"], remote["machine.mode"]) == ("idle", "auto")
    remote.command("set_mode", "manual")
    remote.command("start")
    remote.press("pb_jog")
    assert remote["machine.running"] and not remote["motor"]


def test_the_stops_work_from_the_side_that_is_not_in_charge(conveyor, remote):
    for verb, state in (("stop", "held"), ("emergency_stop", "emergency_stopped")):
        local = Bench(conveyor)
        local.press("pb_start")
        assert local.command(verb) == ""
        assert (local["machine.state"], local["motor"]) == (state, False)
    remote.command("start")
    remote.press("pb_stop")
    assert remote["machine.state"] == "held"


def test_turning_the_key_holds_the_machine(remote):
    remote.command("start")
    remote.set("remote", False)
    remote.run(0.01)
    assert (remote["motor"], remote["machine.reason"]) == (False, "The Local/Remote key was turned.")


def test_the_software_emergency_stop_latches_until_reset_even_where_start_would_resume():
    bench = Bench("hydro_printer", start_temp=33)
    bench.set("remote", True)
    bench.command("start")
    bench.run(2)
    bench.command("emergency_stop")
    bench.run(5)
    assert bench.command("start") == "RESET comes first."
    assert bench.alarms == ["emergency_stop"]
    assert bench.command("reset") == ""
    assert (bench["up"], bench.alarms) == (True, [])


@pytest.mark.parametrize(
    ("inputs", "command", "reason"),
    [
        ({"estop_ok": False}, ["start"], "The emergency stop is pressed."),
        ({"estop_ok": False}, ["reset"], "The emergency stop is pressed."),
        ({"jam": True}, ["reset"], "The cause of the fault is still there: Belt jammed."),
        ({"guard_open": True}, ["start"], "An alarm holds the machine: Guard open."),
        ({"load": 75}, ["start"], "A cycle needs a load under 70 kg."),
        ({"pb_stop": True}, ["start"], "STOP is pressed."),
        ({}, ["set_mode", "manuel"], "There is no such mode. Did you mean 'manual'?"),
        ({}, ["hold", "pb_jog"], "The machine is not running: START comes first."),
        ({}, ["hold", "estop_ok"], "That is not a hold-to-run button. Choose from: pb_jog."),
    ],
)
def test_a_refused_command_says_why(remote, inputs, command, reason):
    for name, value in inputs.items():
        remote.set(name, value)
    assert remote.command(*command) == reason
    assert not remote["motor"]


def test_the_mode_cannot_be_changed_under_a_running_cycle(remote):
    remote.command("start")
    assert remote.command("set_mode", "test") == "The machine is running."
    assert (remote["machine.mode"], remote["motor"]) == ("auto", True)


def test_a_lease_ends_after_500_ms_and_a_late_renewal_restarts_nothing(jogging):
    assert jogging.run_until(lambda: not jogging["motor"], timeout=1) == pytest.approx(0.5)
    assert jogging.command("renew", "pb_jog") == "The hold has ended. Let go, and press again."
    assert not jogging["motor"]


def test_a_renewed_lease_lasts_until_it_is_released(jogging):
    for _ in range(5):
        jogging.run(0.4)
        assert jogging.command("renew", "pb_jog") == "" and jogging["motor"]
    jogging.command("release")
    assert not jogging["motor"]


def test_a_lease_belongs_to_one_session(jogging):
    for verb in ("hold", "renew"):
        assert jogging.command(verb, "pb_jog", session="other") == "Someone else is holding a button."
    jogging.command("release", "pb_jog", session="other")
    assert jogging["motor"]


def test_a_stop_ends_a_lease_for_good(jogging):
    jogging.command("stop")
    jogging.command("start")
    assert jogging.command("renew", "pb_jog") != ""
    assert jogging["machine.running"] and not jogging["motor"]


def scan_with(plant, commands, wall_ns):
    """One scan of a healthy machine in Remote, with several commands at once."""
    controller = Controller(load_plant(plant))
    controller[variables.live("rack")] = True
    for name, raw in {"estop_ok": True, "remote": True, "sel_auto": True, "load": 4000}.items():
        controller[variables.raw(name)] = raw
    controller.scan(0)
    desk = CommandDesk(controller, Status(controller))
    sent = [Command(id=index, verb=verb, session="a", expires_ns=100) for index, verb in enumerate(commands)]
    replies = desk.before_scan(sent, wall_ns)
    controller.scan(1)
    replies += desk.after_scan()
    return [reply.refusal for reply in sorted(replies, key=lambda reply: reply.id)], controller[
        "machine.state"
    ]


def test_an_expired_command_is_refused_unless_it_stops(conveyor):
    assert scan_with(conveyor, [Verb.START], 100) == ([""], "running")
    assert scan_with(conveyor, [Verb.START], 101) == (["The command came too late."], "idle")
    assert scan_with(conveyor, [Verb.EMERGENCY_STOP], 101) == ([""], "emergency_stopped")


@pytest.mark.parametrize("first", [Verb.START, Verb.RESET])
def test_an_emergency_stop_wins_over_a_command_in_the_same_scan(conveyor, first):
    refusals, state = scan_with(conveyor, [first, Verb.EMERGENCY_STOP], 0)
    assert refusals[0] and not refusals[1] and state == "emergency_stopped"
