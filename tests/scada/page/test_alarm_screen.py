"""The alarm screen against the controller's real alarm book. Each test has alarms of its own."""

import re

import pytest
from playwright.async_api import expect

from softplc.catalog import Alarm, Point, Quality
from tests.scada.page.gestures import button, go_to, log_in, point
from tests.scada.rig import HOIST
from tests.support.browser import page_in

pytestmark = pytest.mark.asyncio(loop_scope="module")

NAMES = ("brief", "noisy", "broken", "watched", "io_lost", "chatter", "lasting")
MARKUP = "<img src=x onerror=breakIn()>"


@pytest.fixture(scope="module")
def catalog():
    points = [Point(name=f"alarms.{name}", kind="alarm", type="BOOL", label=name) for name in NAMES]
    alarms = [
        Alarm(name=name, label=name.title(), priority="high", action="none", max_shelve_ms=30 * 60_000)
        for name in NAMES
    ]
    return HOIST.model_copy(update={"points": (*HOIST.points, *points), "alarms": (*HOIST.alarms, *alarms)})


def banner(page):
    return page.locator(".alarm-banner")


async def raised_and_opened(page, scan, name):
    await go_to(page, "Alarms")
    scan.publish({f"alarms.{name}": True})
    row = point(page, f"alarms.{name}")
    await row.get_by_role("button").click()
    return row


async def test_an_alarm_that_ends_unseen_asks_until_it_is_acknowledged(page, scan):
    scan.publish({"alarms.brief": True})
    await expect(banner(page)).to_contain_text("BriefNew")
    scan.publish({"alarms.brief": False})
    await expect(banner(page)).to_contain_text("BriefEnded")
    await banner(page).get_by_role("button").click()
    await button(page, "Acknowledge all").click()
    await expect(banner(page)).to_be_empty()
    await expect(page.get_by_text("No active alarms")).to_be_visible()
    await expect(button(page, "Acknowledge all")).to_have_accessible_description("No alarm waits for that.")


async def test_a_shelved_alarm_leaves_the_banner_stays_listed_and_asks_again_when_unshelved(
    page, scan, station
):
    row = await raised_and_opened(page, scan, "noisy")
    await expect(row.get_by_role("option")).to_have_text(["5 min", "15 min", "30 min"])
    await row.get_by_label("Shelve for").select_option("15 min")
    await row.get_by_label("Comment").fill(MARKUP)
    await button(page, "Shelve").click()
    await expect(row).to_contain_text(f"olga: {MARKUP}ShelvedActiveuntil")
    await expect(banner(page)).to_be_empty()
    journal = await page.request.get(f"{station.url}/api/plants/hoist/alarms/journal?alarm=noisy")
    shelving = (await journal.json())["entries"][0]
    assert shelving["shelved_until_ms"] - shelving["at_ms"] == 15 * 60_000

    await go_to(page, "Machine")
    await expect(page.get_by_text("1 silenced")).to_be_visible()
    await go_to(page, "Alarms")
    await row.get_by_role("button").click()
    await button(page, "Unshelve").click()
    await expect(banner(page)).to_contain_text("NoisyNew")


async def test_only_an_engineer_with_a_reason_takes_an_alarm_out_of_service(page, scan, station, controller):
    row = await raised_and_opened(page, scan, "broken")
    remove = button(page, "Out of service")
    await expect(remove).to_have_accessible_description("Only for an engineer.")

    await log_in(page, station.url, controller.engineer)
    await raised_and_opened(page, scan, "broken")
    await expect(remove).to_have_accessible_description("Say why in the comment.")
    await row.get_by_label("Comment").fill("Switch on order")
    await remove.click()
    await expect(row).to_have_attribute("data-state", "out_of_service")
    await row.get_by_role("button").click()
    await button(page, "Return to service").click()
    await expect(row).to_have_attribute("data-state", "unacknowledged")


async def test_a_viewer_is_told_that_alarms_are_not_for_viewers_to_answer(browser, scan, station, controller):
    async with page_in(browser) as page:
        await log_in(page, station.url, controller.viewer)
        await raised_and_opened(page, scan, "watched")
        for name in ("Acknowledge", "Acknowledge all", "Shelve", "Out of service"):
            await expect(button(page, name)).to_be_disabled()
            await expect(button(page, name)).to_have_accessible_description("A viewer may only watch.")


async def test_lost_io_can_be_acknowledged_while_it_blocks_the_machines_commands(page, scan):
    scan.set_quality("height", Quality.LOST)
    row = await raised_and_opened(page, scan, "io_lost")
    await expect(button(page, "START")).to_be_disabled()
    await button(page, "Acknowledge").click()
    await expect(row).to_have_attribute("data-state", "acknowledged")


async def test_an_outage_keeps_an_alarm_on_the_screen_marked_and_bars_answering_it(page, scan):
    row = await raised_and_opened(page, scan, "lasting")
    scan.go_silent()
    await expect(row).to_have_attribute("data-quality", "stale")
    await expect(page.get_by_role("region", name="Alarms")).to_contain_text("STALE")
    await expect(banner(page)).to_contain_text("Lasting")
    await expect(button(page, "Acknowledge")).to_be_disabled()
    scan.resume()
    await expect(button(page, "Acknowledge")).to_be_enabled()


async def test_chatter_fills_pages_of_the_journal_and_shows_in_the_statistics(page, scan):
    await go_to(page, "Alarms")
    for active in (True, False) * 30:
        scan.publish({"alarms.chatter": active})
    await button(page, "Statistics").click()
    await expect(page.get_by_role("region", name="Most frequent")).to_contain_text("Chatter30")
    await expect(page.get_by_role("region", name="Chattering")).to_contain_text("Chatter30")
    await expect(page.get_by_role("region", name="Floods")).to_contain_text(re.compile(r"to now\d+"))

    await button(page, "Journal").click()
    entries = page.get_by_role("row").filter(has_text="Chatter")
    await expect(entries).to_have_count(50)
    await button(page, "Older").click()
    await expect(entries).to_have_count(10)
    await button(page, "Newer").click()
    await expect(entries).to_have_count(50)
