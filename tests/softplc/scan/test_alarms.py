"""Alarms in the compiled scan, from the plant file's keys to the states that a person sees."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iec61131 import CompileError
from plc_sim import Bench
from softplc.alarm_messages import AlarmEvent
from softplc.alarms.book import AlarmBook, Request
from softplc.loading import load_plant
from softplc.scan import variables
from softplc.scan.controller import Controller
from softplc.scan.publishing import Publisher
from softplc.scan.status import Status
from tests.support.small_plant import write_plant

ALARMS = """\
alarms:
  band: {value: mistake, above: 200, below: -200, deadband: 50}
  gated: {when: at_end, value: mistake, above: 500, deadband: 100}
  slow: {value: mistake, above: 1000, delay: 1s, off_delay: 2s, action: hold}
  kept: {when: mistake = 20, latch: true}
  quiet: {when: mistake = 30, suppress_while: away, action: hold}
  idle_only: {when: mistake = 40, action: hold, acts_while: NOT machine.running}
  cause: {when: mistake = 50 OR mistake = 51, first_out: drive}
  effect: {when: mistake = 51 OR mistake = 52, first_out: Drive}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_plant(tmp_path_factory.mktemp("alarms"), ("alarms:\n", ALARMS))


@pytest.fixture(scope="module")
def plant(folder):
    return load_plant(folder)


class Loop:
    """The scan, its publisher and the book, 10 ms a scan, with a link that can be cut."""

    def __init__(self, plant, stored=None, boot_id="first", **inputs):
        self.image = Controller(plant)
        self.book = AlarmBook(plant.description.alarms, stored or {})
        self.linked = True
        self.now_ms = 0
        self._boot_id = boot_id
        self._publisher = Publisher(self.image, Status(self.image))
        self.image[variables.live("rack")] = True
        self.scan(estop_ok=True, sel_auto=True, load=4000, **inputs)

    def scan(self, ms=10, **inputs):
        for name, value in inputs.items():
            self.image[variables.raw(name)] = value
        for _ in range(ms // 10):
            self.now_ms += 10
            self.image.scan(self.now_ms * 1_000_000)
            self._publisher.changes(0, self.now_ms * 1_000_000, {})
            if self.linked:
                whole = self._publisher.everything()
                for name, trace in whole.alarms.items():
                    self.book.observe(name, whole.values[f"alarms.{name}"], trace, self._boot_id, self.now_ms)

    def press(self, button):
        self.scan(**{button: True})
        self.scan(**{button: False})

    def ask(self, event, name, **more):
        assert self.book.ask(Request(event, name, "why", **more), "olga", self.now_ms) == ""

    def on(self, name):
        return self.image[f"alarms.{name}"]

    def __getitem__(self, name):
        return self.book.statuses()[name]

    @property
    def first_out(self):
        return [status.name for status in self.book.abnormal() if status.first_out]


@pytest.fixture
def loop(plant):
    loop = Loop(plant)
    loop.press("pb_start")
    assert loop.image["motor"]
    return loop


@pytest.mark.parametrize("sign", [1, -1])
def test_an_alarm_begins_past_its_limit_and_ends_a_deadband_back(loop, sign):
    for value, on in [(200, False), (201, True), (151, True), (150, False), (199, False)]:
        loop.scan(mistake=sign * value)
        assert loop.on("band") == on, value


def test_with_when_and_a_value_both_must_hold_and_nothing_begins_inside_the_deadband(loop):
    for value, gate, on in [(600, False, False), (450, True, False), (600, True, True), (600, False, False)]:
        loop.scan(mistake=value, at_end=gate)
        assert loop.on("gated") == on


def test_each_delay_starts_again_after_a_break_and_the_action_lasts_through_the_off_delay(loop):
    for value, ms, on in [
        (2000, 1000, False), (0, 10, False), (2000, 1000, False), (2000, 10, True),
        (0, 2000, True), (2000, 10, True), (0, 1980, True),
    ]:  # fmt: skip
        loop.scan(ms, mistake=value)
        assert loop.on("slow") == on
    loop.press("pb_start")
    assert (loop.on("slow"), loop.image["machine.state"]) == (True, "held")
    loop.scan()
    assert not loop.on("slow")


def test_a_latched_alarm_waits_for_reset_and_reset_does_not_renew_one_that_lasts(loop):
    loop.scan(mistake=20)
    loop.ask(AlarmEvent.ACKNOWLEDGED, "kept")
    loop.press("pb_reset")
    loop.scan(1000, mistake=0)
    assert loop["kept"].state == "acknowledged"
    loop.press("pb_reset")
    assert loop["kept"].state == "normal"


def test_suppression_silences_an_alarm_but_not_its_action_and_then_it_asks(loop):
    loop.scan(away=True, mistake=30)
    assert (loop["quiet"].state, loop["quiet"].active) == ("suppressed", True)
    assert not loop.image["motor"]
    loop.scan(away=False)
    assert loop["quiet"].state == "unacknowledged"


def test_the_bench_lists_a_suppressed_alarm(folder):
    bench = Bench(folder)
    bench.set("away", True)
    bench.set("mistake", 30)
    bench.run(0.01)
    assert bench.alarms == ["quiet"]


def test_first_out_is_what_stopped_the_machine_and_not_a_warning_before_or_what_followed(loop):
    loop.scan(mistake=40)
    loop.scan(jam=True)
    loop.scan(guard_open=True, estop_ok=False)
    assert {"idle_only", "jammed", "guard", "emergency_stop"} <= {each.name for each in loop.book.abnormal()}
    assert loop.first_out == ["jammed"]


@pytest.mark.parametrize(
    ("values", "first"), [((50, 51), ["cause"]), ((52, 51), ["effect"]), ((51,), ["cause", "effect"])]
)
def test_a_named_group_has_its_own_first_out(loop, values, first):
    loop.scan(jam=True)
    for value in values:
        loop.scan(mistake=value)
    assert sorted(loop.first_out) == [*first, "jammed"]


def test_a_fault_that_reset_meets_again_in_the_same_scan_asks_again(loop):
    loop.scan(mistake=3)
    loop.ask(AlarmEvent.ACKNOWLEDGED, "program_fault")
    loop.scan(100)
    assert loop["program_fault"].state == "acknowledged"
    loop.scan(pb_reset=True)
    assert (loop["program_fault"].state, loop.first_out) == ("unacknowledged", ["program_fault"])


def test_an_alarm_that_came_and_went_between_two_publications_asks(loop):
    loop.image[variables.raw("guard_open")] = True
    loop.image.scan(loop.now_ms * 1_000_000)
    loop.scan(guard_open=False)
    assert (loop["guard"].state, loop["guard"].first_out) == ("returned", True)


def test_alarms_that_came_and_went_while_the_link_was_down_ask_with_the_scans_times(loop):
    loop.linked = False
    for _ in range(3):
        loop.scan(guard_open=True)
        raised_ms = loop.now_ms
        loop.scan(guard_open=False)
    loop.scan(500)
    loop.linked = True
    loop.scan()
    entries = [(c.entry.event, c.entry.at_ms, c.entry.count) for c in loop.book.take_news()[0]]
    assert entries == [("raised", raised_ms, 3), ("cleared", raised_ms + 10, 1)]
    assert loop["guard"].state == "returned"


def test_an_acknowledged_alarm_that_came_back_while_the_link_was_down_asks_again(loop):
    loop.scan(guard_open=True)
    loop.ask(AlarmEvent.ACKNOWLEDGED, "guard")
    loop.linked = False
    loop.scan(guard_open=False)
    loop.scan(guard_open=True)
    loop.linked = True
    loop.scan()
    assert loop["guard"].state == "unacknowledged"


def test_an_alarm_that_was_suppressed_for_all_of_its_unseen_life_asks_nothing(loop):
    loop.linked = False
    loop.scan(away=True, mistake=30)
    loop.scan(away=False, mistake=0)
    loop.linked = True
    loop.scan()
    assert loop["quiet"].state == "normal"


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(["condition", "suppression", "link", "shelve", "unshelve", "acknowledge"])))
def test_whatever_was_missed_an_alarm_that_is_on_is_never_normal(plant, steps):
    loop = Loop(plant)
    on = suppressed = False
    events = {
        "shelve": AlarmEvent.SHELVED,
        "unshelve": AlarmEvent.UNSHELVED,
        "acknowledge": AlarmEvent.ACKNOWLEDGED,
    }
    for step in steps:
        on ^= step == "condition"
        suppressed ^= step == "suppression"
        loop.linked ^= step == "link"
        if step in events:
            loop.book.ask(Request(events[step], "quiet", shelve_ms=60_000), "olga", loop.now_ms)
        loop.scan(mistake=30 * on, away=suppressed)
        if loop.linked and loop["quiet"].state != "shelved":
            audible = {"unacknowledged", "acknowledged"} if on else {"normal", "returned"}
            assert loop["quiet"].state in ({"suppressed"} if suppressed else audible)
            assert loop["quiet"].active == on


@pytest.mark.parametrize(("value", "state"), [(2000, "acknowledged"), (0, "normal")])
def test_an_acknowledgement_outlasts_a_new_scan_and_the_on_delay_that_begins_again(plant, loop, value, state):
    loop.scan(1100, mistake=2000)
    for name in ("slow", "band"):
        loop.ask(AlarmEvent.ACKNOWLEDGED, name)
    again = Loop(plant, loop.book.records, "second", mistake=2000)
    again.scan(500)
    again.scan(1000, mistake=value)
    assert (again["slow"].state, again["band"].state) == (state, state)


@pytest.mark.parametrize(
    ("keys", "code", "pointed_at", "said"),
    [
        ("priority: low", "P005", "a:", "'when' is missing"),
        ("when: jam, deadband: 1", "P005", "deadband", "needs a 'value'"),
        ("value: load", "P005", "value", "needs a limit"),
        ("value: load, above: hot", "P006", "hot", "not a number"),
        ("value: load, above: 5, deadband: -1", "P006", "-1", "greater than or equal to 0"),
        ("value: load, above: -1e308, deadband: 1e308", "P006", "-1e308", "too large"),
        ("value: load, above: 5, below: 1, deadband: 2", "P007", "below", "no normal range"),
        ("when: jam, max_shelve: 5ms", "P006", "5ms", "shortest"),
        ("when: jam, first_out: fill", "P009", "fill", "no other alarm"),
    ],
)
def test_keys_that_do_not_fit_are_pointed_at(tmp_path, keys, code, pointed_at, said):
    with pytest.raises(CompileError) as caught:
        load_plant(write_plant(tmp_path, ("alarms:\n", f"alarms:\n  a: {{{keys}}}\n")))
    (found,) = caught.value.diagnostics
    assert found.code == code and said in found.message
    assert found.file.text.split("\n")[found.line - 1][found.column - 1 :].startswith(pointed_at)
