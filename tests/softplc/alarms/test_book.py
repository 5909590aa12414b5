"""The states of an alarm, held to the table in the manual."""

from pathlib import Path

import pytest

from softplc.alarm_messages import AlarmEvent as Event
from softplc.alarm_messages import AlarmState as State
from softplc.alarms.book import AlarmBook, Request
from softplc.alarms.states import TRANSITIONS
from softplc.catalog import Alarm
from softplc.link.messages import AlarmTrace

MINUTE_MS = 60_000
ALARMS = [
    Alarm(name="hot", label="Hot", priority="high", action="none", max_shelve_ms=60 * MINUTE_MS),
    Alarm(name="low", label="Low", priority="low", action="none"),
    Alarm(name="guard", label="Guard", priority="critical", action="trip", max_shelve_ms=0),
]


def documented():
    text = (Path(__file__).parents[3] / "docs/alarms.md").read_text(encoding="utf-8")
    lines = text[text.index("| state | raised") :].split("\n\n")[0].splitlines()
    (_, *events), _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {(row[0], event): to for row in rows for event, to in zip(events, row[1:], strict=True)}


class Panel:
    """A book, and a scan that tells it of one event at a time."""

    def __init__(self):
        self.book = AlarmBook(ALARMS, {})
        self.now_ms = 0
        self._scan = {alarm.name: (False, False, 0) for alarm in ALARMS}

    def do(self, *events, name="hot", comment="why", shelve_ms=MINUTE_MS, one_shot=False):
        """The last one's refusal."""
        for event in map(Event, events):
            self.now_ms += 1
            if event not in (Event.RAISED, Event.CLEARED, Event.SUPPRESSED, Event.UNSUPPRESSED):
                refusal = self.book.ask(
                    Request(event, name, comment, shelve_ms, one_shot), "olga", self.now_ms
                )
                continue
            was_on, was_suppressed, raises = self._scan[name]
            on = {Event.RAISED: True, Event.CLEARED: False}.get(event, was_on)
            suppressed = {Event.SUPPRESSED: True, Event.UNSUPPRESSED: False}.get(event, was_suppressed)
            raises += (on and not suppressed) and not (was_on and not was_suppressed)
            self._scan[name], refusal = (on, suppressed, raises), None
            self.book.observe(name, on, AlarmTrace(raises=raises, suppressed=suppressed), "boot", self.now_ms)
        return refusal

    @property
    def hot(self):
        return self.book.statuses()["hot"]


WAYS_IN = {
    "normal": [],
    "unacknowledged": ["raised"],
    "acknowledged": ["raised", "acknowledged"],
    "returned": ["raised", "cleared"],
    "shelved": ["shelved"],
    "suppressed": ["suppressed"],
    "out_of_service": ["removed_from_service"],
}


@pytest.fixture
def panel():
    return Panel()


def test_the_manuals_table_is_the_codes():
    assert documented() == {
        (state, event): TRANSITIONS[state].get(event, "")
        for state in State
        for event in Event
        if event is not Event.COMMENTED
    }


def test_the_book_does_what_each_cell_of_the_manuals_table_says():
    for (state, event), to in documented().items():
        panel = Panel()
        for step in WAYS_IN[state]:
            panel.do(step)
        assert panel.hot.state == state
        refusal = panel.do(event)
        assert panel.hot.state == (to or state), (state, event)
        assert refusal is None or bool(refusal) == (not to), (state, event)


def test_an_acknowledged_alarm_that_clears_asks_nothing_more_and_the_journal_has_the_comment(panel):
    panel.do("raised", "acknowledged", "cleared", comment="Fan started")
    assert panel.book.abnormal() == []
    assert [(c.entry.event, c.entry.user, c.entry.comment) for c in panel.book.take_news()[0]] == [
        ("raised", "", ""),
        ("acknowledged", "olga", "Fan started"),
        ("cleared", "", ""),
    ]


@pytest.mark.parametrize(
    ("meanwhile", "state"),
    [
        (["raised"], "unacknowledged"),
        (["raised", "cleared"], "normal"),
        (["raised", "suppressed"], "suppressed"),
    ],
)
def test_when_a_shelving_runs_out_the_alarm_is_as_the_scan_has_it(panel, meanwhile, state):
    panel.do("shelved", *meanwhile)
    panel.book.expire_shelves(MINUTE_MS)
    assert (panel.hot.state, panel.hot.shelved_until_ms) == ("shelved", MINUTE_MS + 1)
    panel.book.expire_shelves(MINUTE_MS + 1)
    assert (panel.hot.state, panel.hot.shelved_until_ms) == (state, None)


@pytest.mark.parametrize(("raised_ms", "state"), [(MINUTE_MS // 2, "normal"), (2 * MINUTE_MS, "returned")])
def test_a_missed_alarm_asks_only_if_it_came_after_its_shelving_ran_out(panel, raised_ms, state):
    panel.do("shelved")
    trace = AlarmTrace(raises=1, raised_ms=raised_ms, cleared_ms=raised_ms + 10)
    panel.book.observe("hot", False, trace, "boot", 3 * MINUTE_MS)
    panel.book.expire_shelves(3 * MINUTE_MS)
    assert panel.hot.state == state


def test_a_clock_that_is_set_back_cannot_stretch_a_shelving_past_its_limit(panel):
    panel.now_ms = 1000 * MINUTE_MS
    panel.do("shelved")
    panel.book.expire_shelves(0)
    assert panel.hot.shelved_until_ms == 60 * MINUTE_MS


def test_a_one_shot_shelving_ends_when_the_alarm_clears(panel):
    panel.do("raised", "shelved", "cleared", one_shot=True)
    assert panel.hot.state == "normal"


def test_an_alarm_out_of_service_never_comes_back_by_itself(panel):
    panel.do("raised", "shelved", "removed_from_service")
    panel.book.expire_shelves(10**12)
    assert panel.hot.state == "out_of_service"
    panel.do("returned_to_service")
    assert panel.hot.state == "unacknowledged"


@pytest.mark.parametrize(
    ("event", "given", "said"),
    [
        ("shelved", {"shelve_ms": 60 * MINUTE_MS + 1}, "1 s to 60 min"),
        ("shelved", {"shelve_ms": 999}, "1 s to 60 min"),
        ("shelved", {"shelve_ms": float("nan")}, "1 s to 60 min"),
        ("shelved", {"name": "guard"}, "may not be shelved"),
        ("removed_from_service", {"comment": " "}, "Say in the comment why"),
        ("acknowledged", {"name": "hto"}, "no such alarm"),
    ],
)
def test_a_refused_request_says_why_and_changes_nothing(panel, event, given, said):
    assert said in panel.do(event, **given)
    assert panel.book.take_news() == ([], {})


def test_the_list_puts_what_waits_first_and_then_goes_by_priority(panel):
    for name in ("hot", "guard", "low"):
        panel.do("raised", name=name)
    assert [status.name for status in panel.book.abnormal()] == ["guard", "hot", "low"]
    panel.do("acknowledged", name="hot")
    panel.do("removed_from_service", name="guard")
    assert [status.name for status in panel.book.abnormal()] == ["low", "hot", "guard"]
