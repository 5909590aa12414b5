import asyncio
import sqlite3
import stat
from contextlib import closing

import pytest

from softplc.alarm_messages import JournalEntry
from softplc.alarms.database import Database, JournalError
from softplc.alarms.journal import Journal
from tests.support.stand_in_scan import until


def entry(at_ms, alarm="hot", state="unacknowledged"):
    return JournalEntry(at_ms=at_ms, alarm=alarm, label="Hot", priority="low", event="raised", state=state)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "alarms.sqlite"


def test_the_journal_keeps_its_newest_entries_and_the_file_stops_growing(path):
    sizes = []
    for round_ in range(6):
        with closing(Database(path, kept_entries=400)) as database:
            for start in range(round_ * 1000, round_ * 1000 + 1000, 200):
                database.write("tank", 0, [entry(at_ms) for at_ms in range(start, start + 200)], {})
            page, statistics = database.page("tank", "", None, 500), database.statistics("tank", 0, 9000)
        sizes.append(path.stat().st_size)
    assert [each.at_ms for each in page.entries] == list(range(5999, 5599, -1))
    assert statistics.from_ms == 5600
    assert sizes[-1] <= sizes[0] * 1.2
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_pages_follow_on_and_hold_one_plant_and_if_asked_one_alarm(path):
    with closing(Database(path)) as database:
        database.write("tank", 0, [entry(1), entry(2, "low"), entry(3), entry(4)], {})
        database.write("other", 0, [entry(5)], {})
        first = database.page("tank", "hot", None, 2)
        second = database.page("tank", "hot", first.entries[-1].id, 2)
    assert [([each.at_ms for each in page.entries], page.more) for page in (first, second)] == [
        ([4, 3], True),
        ([1], False),
    ]


def test_statistics_leave_out_silenced_alarms_and_those_before_the_period(path):
    with closing(Database(path)) as database:
        database.write("tank", 0, [entry(1), entry(20), entry(30, state="shelved")], {})
        assert database.statistics("tank", 10, 100).count == 1


def test_a_newer_or_damaged_file_is_refused_and_left_as_it_is(path):
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("PRAGMA user_version = 2")
    for content, said in [(path.read_bytes(), "has format 2"), (b"no database" * 99, "Move it away")]:
        path.write_bytes(content)
        with pytest.raises(JournalError, match=rf"alarms\.sqlite.*{said}"):
            Database(path)
        assert path.read_bytes() == content


async def test_a_journal_that_cannot_be_written_says_so_and_later_catches_up(path):
    journal = Journal(path)
    await journal.open_plant("tank", 0)
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("CREATE TRIGGER full BEFORE INSERT ON journal BEGIN SELECT RAISE(ABORT, 'no room'); END")
        journal.add([entry(1)], {})
        assert "no room" in await until(lambda: journal.problem)
        journal.add([entry(2)], {})
        sql.execute("DROP TRIGGER full")
    await until(lambda: not journal.problem)
    assert [each.at_ms for each in (await journal.page("", None, 9)).entries] == [2, 1]
    await journal.aclose()


async def test_the_loop_goes_on_while_a_write_waits_for_the_disk(path):
    journal = Journal(path)
    await journal.open_plant("tank", 0)
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("BEGIN IMMEDIATE")
        journal.add([entry(1)], {})
        flushed = asyncio.create_task(journal.flush())
        for _ in range(100):
            await asyncio.sleep(0)
        assert not flushed.done()
    await flushed
    assert len((await journal.page("", None, 9)).entries) == 1
    await journal.aclose()
