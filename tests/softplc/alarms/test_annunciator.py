"""The live scan, the link and the journal together, with either end started anew."""

import asyncio
import contextlib
import tempfile
from pathlib import Path

import pytest

from softplc.address_space import Verb
from softplc.alarm_messages import AlarmEvent
from softplc.alarms.annunciator import Annunciator
from softplc.alarms.book import Request
from softplc.link.client import LinkClient
from softplc.loading import load_plant
from softplc.scan.runtime import Runtime
from tests.support.stand_in_scan import until

PLANT = """\
format: 1
name: tank
watchdog: 60s
tags:
  level: {setting: 0, range: [0, 100]}
alarms:
  empty: {value: level, below: 5, delay: 1s}
  later: {when: level = 1, delay: 1s}
  full: {value: level, above: 90}
"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    (tmp_path / "main.st").write_text("PROGRAM main VAR n : INT; END_VAR n := 1; END_PROGRAM")
    return load_plant(tmp_path)


@pytest.fixture
def link_path():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "link"


@contextlib.asynccontextmanager
async def server(link_path, state_dir):
    alarms, link = Annunciator(state_dir), LinkClient(link_path)
    following = asyncio.create_task(link.follow(alarms))
    try:
        await until(lambda: alarms.live)
        yield alarms, link
    finally:
        following.cancel()
        await asyncio.wait([following])
        await alarms.aclose()


async def events(alarms, name):
    return [(entry.event, entry.count) for entry in (await alarms.journal.page(name, None, 99)).entries][::-1]


async def test_an_acknowledged_alarm_that_is_still_on_after_a_whole_restart_does_not_ask(
    plant, link_path, tmp_path
):
    async with Runtime(plant, {}).running(link_path), server(link_path, tmp_path) as (alarms, _):
        await until(lambda: alarms.statuses()["empty"].active)
        assert alarms.ask(Request(AlarmEvent.ACKNOWLEDGED, "empty", "Draining"), "olga") == ""
        before = alarms.statuses()["empty"]
    async with Runtime(plant, {}).running(link_path), server(link_path, tmp_path) as (alarms, link):
        # By the time that this one is on, the other's delay has run out too.
        while await link.command(Verb.CHANGE_SETTING, ("level", "1"), "session"):
            await asyncio.sleep(0.01)
        await until(lambda: alarms.statuses()["later"].active)
        assert alarms.statuses()["empty"] == before
        assert await events(alarms, "empty") == [("raised", 1), ("acknowledged", 1)]


async def test_a_server_that_comes_back_learns_of_the_alarms_that_came_and_went(plant, link_path, tmp_path):
    async with Runtime(plant, {}).running(link_path):
        async with server(link_path, tmp_path):
            pass
        async with server(link_path, tmp_path / "another") as (other, link):
            for level in (95, 50, 95, 50):
                while other.statuses()["full"].active != (level > 90):
                    await link.command(Verb.CHANGE_SETTING, ("level", str(level)), "session")
                    await asyncio.sleep(0.01)
            seen = other.statuses()["full"]
        async with server(link_path, tmp_path) as (alarms, _):
            assert alarms.statuses()["full"] == seen
            assert seen.state == "returned"
            assert await events(alarms, "full") == [("raised", 2), ("cleared", 1)]
