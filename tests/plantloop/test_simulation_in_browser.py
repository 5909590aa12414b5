"""The simulation screen in Chromium, against the real demo."""

import csv
import io

import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.plantloop.test_demo_in_browser import button, point
from tests.scada.page.test_screens import AXE, serious_violations
from tests.support.browser import DESKTOP, PHONE, chromium, page_in
from tests.support.processes import demo, mbpoll, plantloop, wait_for

pytestmark = pytest.mark.asyncio(loop_scope="module")

PB_PUMP, ESTOP_OK, PUMP = ("discrete", 5), ("discrete", 9), ("coil", 3)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def printer(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    async with demo(folder) as command, chromium() as browser:
        command.browser, command.state = browser, folder / "state/demo"
        yield command


@pytest_asyncio.fixture(loop_scope="module")
async def page(printer, request):
    async with page_in(printer.browser, getattr(request, "param", DESKTOP)) as page:
        hmi = printer.endpoints["hmi"]
        await page.request.post(
            f"{hmi}/api/login", data={key: printer.endpoints[key] for key in ("user", "password")}
        )
        await page.goto(hmi)
        await page.get_by_role("link", name="Simulation").click()
        await expect(group(page, "Selector")).to_be_visible()
        yield page


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


async def move(page, name, position):
    await button(group(page, name), position).click()
    await expect(button(group(page, name), position)).to_have_attribute("aria-pressed", "true")


async def shows(page, name, value):
    await expect(point(page, name)).to_have_attribute("data-value", value)


async def rack_has(printer, place, wanted):
    async def matches():
        return await mbpoll(printer.endpoints["modbus"], *place) == [wanted]

    await wait_for(matches)


async def test_the_panel_works_the_machine_and_a_button_comes_up_when_the_page_dies(printer, page):
    await move(page, "Key switch", "Local")
    await move(page, "Panel\u2019s emergency stop", "Pressed")
    await shows(page, "machine.state", "emergency_stopped")
    await move(page, "Panel\u2019s emergency stop", "Released")
    await rack_has(printer, ESTOP_OK, 1)
    await button(page, "RESET, on the panel").click()
    await shows(page, "machine.state", "idle")

    await move(page, "Selector", "TEST")
    await expect(button(page, "LEVEL + PUMP")).to_be_visible()
    await button(page, "START, on the panel").click()
    await shows(page, "machine.state", "running")
    await button(page, "LEVEL + PUMP, on the panel").hover()
    await page.mouse.down()
    await rack_has(printer, PUMP, 1)
    await expect(button(page, "LEVEL + PUMP, on the panel")).to_have_attribute("aria-pressed", "true")
    await page.mouse.up()
    await rack_has(printer, PUMP, 0)

    await page.mouse.down()
    await rack_has(printer, PB_PUMP, 1)
    # No release can leave the page now.
    await page.context.set_offline(True)
    await rack_has(printer, PB_PUMP, 0)
    await expect(page.get_by_text("This is the last that was known")).to_be_visible()


async def test_a_number_drains_the_tank_a_bad_one_is_refused_and_a_job_refills_it(printer, page):
    await button(page, "Model").click()
    volume, water = page.get_by_label("tank.volume_m3: "), page.locator('[data-figure="water_m3"] dd')
    await volume.fill("plenty")
    await volume.press("Enter")
    await expect(page.locator(".refusal")).to_contain_text("'plenty' is not a number")
    await volume.fill("2.5")
    await volume.press("Enter")
    await expect(water).to_have_text("2.5")
    await rack_has(printer, ("discrete", 4), 0)

    await button(page, "Jobs").click()
    await page.get_by_role("form", name="Refill").get_by_role("button").click()
    await rack_has(printer, ("discrete", 4), 1)

    trail = csv.DictReader(io.StringIO(plantloop("audit", "--state", printer.state, "--csv").stdout))
    entries = {
        (row["user"], row["subject"], row["old"], row["new"], bool(row["refusal"]))
        for row in trail
        if row["action"] == "simulation.set_number"
    }
    assert entries == {
        ("operator", "tank.volume_m3", "", "plenty", True),
        ("operator", "tank.volume_m3", "3", "2.5", False),
    }


@pytest.mark.parametrize("page", [DESKTOP, PHONE], indirect=True, ids=["desktop", "phone"])
async def test_lost_io_is_listed_and_cleared_and_axe_finds_no_serious_violation(page):
    in_force = page.get_by_role("region", name="Faults in force")
    await button(page, "Faults").click()
    await move(page, "Rack", "Lost")
    await expect(in_force).to_contain_text("Rack Lost")
    await expect(page.locator(".alarm-banner")).to_contain_text("I/O")

    await page.evaluate(AXE.read_text())
    for theme in ("light", "dark"):
        await page.emulate_media(color_scheme=theme)
        for tab in ("Panel", "Jobs", "Model", "Faults"):
            await button(page, tab).click()
            assert await serious_violations(page) == [], (theme, tab)
            assert await page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    await page.get_by_role("link", name="I/O").click()
    await expect(point(page, "limit_top")).to_have_attribute("data-quality", "bad")
    await page.get_by_role("link", name="Simulation").click()
    await button(page, "Clear: Rack").click()
    await expect(in_force).to_contain_text("None")
    await page.get_by_role("link", name="I/O").click()
    await expect(point(page, "limit_top")).to_have_attribute("data-quality", "good")
