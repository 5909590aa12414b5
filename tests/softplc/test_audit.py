import sqlite3
import stat
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from softplc.audit import AuditError, AuditTrail, read_entries


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a state? 100%" / "audit.sqlite"


def test_entries_outlast_the_trail_and_are_paged_newest_first(path):
    start = datetime.now(UTC) - timedelta(milliseconds=1)
    for user in ("ana", "ben", "ana"):
        with closing(AuditTrail(path)) as trail:
            trail.record(user, "change_setting", "dwell", "1s", "2s")
    assert [(entry.id, entry.user) for entry in read_entries(path)] == [(3, "ana"), (2, "ben"), (1, "ana")]
    assert [entry.id for entry in read_entries(path, user="ana")] == [3, 1]
    (entry,) = read_entries(path, limit=1, before=3)
    assert (entry.id, entry.subject, entry.old, entry.new) == (2, "dwell", "1s", "2s")
    assert start <= datetime.fromisoformat(entry.time) <= datetime.now(UTC)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


async def test_recording_goes_on_while_another_process_holds_the_file(path):
    with closing(AuditTrail(path)) as trail, closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN IMMEDIATE")
        trail.record("ana", "stop")
        assert read_entries(path) == []
        other.rollback()
        assert [entry.action for entry in await trail.read(10)] == ["stop"]


async def test_entries_that_could_not_be_written_follow_in_order(path, caplog):
    with closing(AuditTrail(path)) as trail, closing(sqlite3.connect(path)) as other:
        other.execute("CREATE TRIGGER broken BEFORE INSERT ON entries BEGIN SELECT RAISE(FAIL, 'full'); END")
        trail.record("ana", "start")
        trail.record("\ud800", "stop")
        assert await trail.read(10) == []
        other.execute("DROP TRIGGER broken")
        trail.record("ana", "reset")
        assert [entry.action for entry in await trail.read(10)] == ["reset", "stop", "start"]
    lost, back = caplog.messages
    assert "cannot be written (full)" in lost and "written again" in back


def test_a_newer_or_damaged_file_is_refused_by_name(path):
    AuditTrail(path).close()
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")
    for use in (AuditTrail, read_entries):
        with pytest.raises(AuditError, match=r"audit\.sqlite has format 2, from a newer"):
            use(path)
    path.write_text("not a database, and long enough to show it")
    for use in (AuditTrail, read_entries):
        with pytest.raises(AuditError, match=r"audit\.sqlite cannot be used"):
            use(path)
